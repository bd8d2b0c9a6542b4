"""The columns of each kind of spreadsheet."""

from collections.abc import Iterator

from importers.spreadsheet.templates import describe_fields
from quakebook.output import Block, Column, Paragraph, Table


def field_rows(kinds: list[str]) -> list[dict[str, str | None]]:
    return [
        {"kind": kind, "field": field, "hint": hint}
        for kind in kinds
        for field, hint in describe_fields(kind).items()
    ]


def field_report(kinds: list[str]) -> Iterator[Block]:
    for kind in kinds:
        rows = field_rows([kind])
        columns = [Column("field", kind), Column("hint", "what to write", wrap=True)]
        yield Table([row for row in rows if row["hint"]], columns)
        if further := [str(row["field"]) for row in rows if not row["hint"]]:
            yield Paragraph(f"Also read: {', '.join(further)}.")

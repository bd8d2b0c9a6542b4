"""Writing the changes in force as a TOML file that can live in git and replay onto a fresh import."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import tomli_w
from sqlalchemy import Connection

from catalog.curation.addresses import Addresses, MissingRowError
from catalog.curation.fields import as_fields, typed_value, typed_values
from catalog.curation.journal import find_row, get_row
from catalog.curation.log import IN_FORCE, steps_of
from catalog.curation.operations import Add, Edit, Merge, Operation, Review, Split, load_operations
from catalog.database import Catalog, Row, fetch_rows
from catalog.tables.layout import references

FILE_FORMAT = 1
FINDING_FIELDS = ("rule", "detail", "severity", "message", "suggestion", "line")
_PREAMBLE = """\
# Corrections to a quakebook catalogue. Replay with: quakebook corrections --replay FILE
# A row is FILE:LINE, or "change N" if change N added it; #2 is the second such row. "" is unknown.

"""


class _Writer:
    def __init__(self, connection: Connection) -> None:
        self.connection, self.addresses = connection, Addresses(connection)
        self.touched: set[tuple[str, int, str]] = set()

    def values(self, table: str, values: Mapping[str, Any]) -> Row:
        typed = typed_values(table, values)
        for column, parent in references(table).items():
            if typed.get(column) is not None:
                typed[column] = self.addresses.address(parent, typed[column])
        return {name: "" if value is None else value for name, value in typed.items()}

    def _first_value(self, edit: Edit, name: str) -> Any:
        """What a fresh import has, which a revision may have changed since the edit was made."""
        sql = "SELECT printed FROM corrections WHERE table_name = :table AND row_id = :id AND field = :field"
        for row in fetch_rows(self.connection, sql, table=edit.table, id=edit.row_id, field=name):
            return typed_value(edit.table, name, row["printed"])
        return as_fields(edit.table, get_row(self.connection, edit.table, edit.row_id))[name]

    def edit(self, edit: Edit, is_first: bool) -> Row:
        address, was = self.addresses.address(edit.table, edit.row_id), dict(edit.expected)
        for name in was:
            untouched = is_first and (edit.table, edit.row_id, name) not in self.touched
            if untouched and name not in references(edit.table) and not address.startswith("change "):
                was[name] = self._first_value(edit, name)
        return {
            "edit": edit.table,
            "row": address,
            "was": self.values(edit.table, was),
            "set": self.values(edit.table, edit.values),
        }

    def split(self, split: Split) -> Row:
        members = {
            table: [
                self.addresses.address(table, each) for each in ids if find_row(self.connection, table, each)
            ]
            for table, ids in split.members.items()
            if ids
        }
        row = self.addresses.address(split.table, split.row_id)
        return {
            "split": split.table,
            "row": row,
            "members": members,
            "set": self.values(split.table, split.values),
        }

    def review(self, review: Review) -> Row:
        finding = find_row(self.connection, "findings", review.finding_id)
        if finding is None or finding["raised_by"] == "import":
            entry: Row = {"review": "findings", "row": self.addresses.address("findings", review.finding_id)}
        else:
            about = {name: finding[name] for name in FINDING_FIELDS if finding[name]}
            row = self.addresses.address(finding["table_name"], finding["row_id"])
            entry = {"review": finding["table_name"], "row": row, "finding": about}
        return {**entry, "status": review.status}

    def entry(self, operation: Operation, is_first: bool) -> Row:
        if isinstance(operation, Edit):
            return self.edit(operation, is_first)
        if isinstance(operation, Add):
            children = {
                table: [self.values(table, row) for row in rows] for table, rows in operation.children.items()
            }
            return {
                "add": operation.table,
                "set": self.values(operation.table, operation.values),
                "with": children,
            }
        if isinstance(operation, Merge):
            keep, absorb = (
                self.addresses.address(operation.table, each) for each in (operation.keep, operation.absorb)
            )
            return {"merge": operation.table, "keep": keep, "absorb": absorb}
        return self.split(operation) if isinstance(operation, Split) else self.review(operation)

    def change(self, change: Row, number: int) -> Row:
        entries = []
        for position, operation in enumerate(load_operations(change["operations"])):
            # A row that a later version of its source dropped has nothing left to correct.
            with suppress(MissingRowError):
                entries.append(
                    {key: value for key, value in self.entry(operation, position == 0).items() if value != {}}
                )
        for step in steps_of(self.connection, change["change_id"]):
            self.touched |= {(step.table, step.row_id, name) for name in step.new or ()}
        self.addresses.learn_additions(change["change_id"], number)
        header = {name: change[name] for name in ("kind", "author", "made_at", "reason") if change[name]}
        return {"number": number, **header, "step": entries}


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_inline(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"x": value}).removeprefix("x = ").removesuffix("\n")


def _section(title: str, entry: Row) -> str:
    return "\n".join([title, *(f"{key} = {_inline(value)}" for key, value in entry.items())]) + "\n"


def export_corrections(catalog: Catalog) -> tuple[str, int]:
    """The file's text, and the number of changes in it. Imports and undone changes are left out."""
    with catalog.reading() as connection:
        writer = _Writer(connection)
        sql = f"SELECT * FROM changes c WHERE {IN_FORCE} AND c.kind <> 'import' ORDER BY change_id"
        changes = [
            writer.change(change, number) for number, change in enumerate(fetch_rows(connection, sql), 1)
        ]
        parts = [
            _PREAMBLE + tomli_w.dumps({"format": FILE_FORMAT, "sources": writer.addresses.named_sources()})
        ]
    for change in changes:
        steps = change.pop("step")
        parts.append(
            _section("[[change]]", change) + "".join(_section("[[change.step]]", step) for step in steps)
        )
    return "\n".join(parts), len(changes)

"""Applying a corrections file to a catalogue that has imported the same texts."""

import tomllib
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sqlalchemy import Connection

from catalog.curation.addresses import Addresses
from catalog.curation.changes import apply_within
from catalog.curation.editor import check_editable
from catalog.curation.exporting import FILE_FORMAT, FINDING_FIELDS
from catalog.curation.findings import Diagnosis, record_findings
from catalog.curation.log import IN_FORCE
from catalog.curation.operations import Add, Edit, Merge, Operation, Review, Split
from catalog.database import Catalog, Row, fetch_rows, fetch_value
from catalog.errors import InputError, QuakebookError
from catalog.tables.layout import references

_IDENTITY = ("kind", "author", "made_at", "reason")


@dataclass
class ReplayResult:
    """`present` counts changes that the catalogue already had. `conflicts` says why others were left out."""

    applied: int = 0
    present: int = 0
    conflicts: list[str] = field(default_factory=list)


class _Reader:
    def __init__(self, connection: Connection, addresses: Addresses) -> None:
        self.connection, self.addresses = connection, addresses

    def values(self, table: str, values: Row) -> Row:
        check_editable(table)
        links = references(table)
        return {
            name: self.addresses.row_id(links[name], v) if name in links and v else v
            for name, v in values.items()
        }

    def finding(self, step: Row) -> int:
        """A finding that `check` has not raised here yet is made, so that it stays dismissed when it does."""
        table, about = step["review"], step.get("finding")
        if about is None:
            return self.addresses.row_id("findings", step["row"])
        check_editable(table)
        row_id = self.addresses.row_id(table, step["row"], follow_merges=False)
        sql = """SELECT finding_id FROM findings WHERE table_name = :table AND row_id = :id AND rule = :rule
            AND COALESCE(detail, '') = :detail AND raised_by = 'check'"""
        key = {"table": table, "id": row_id, "rule": about["rule"], "detail": about.get("detail", "")}
        if fetch_value(self.connection, sql, **key) is None:
            wording = {name: about[name] for name in FINDING_FIELDS if name in about}
            record_findings(self.connection, [Diagnosis(table=table, row_id=row_id, **wording)])
        return int(fetch_value(self.connection, sql, **key))

    def operation(self, step: Row) -> Operation | None:
        if "review" in step:
            return Review(self.finding(step), step["status"])
        table = next((step[verb] for verb in ("edit", "add", "merge", "split") if verb in step), None)
        if table is None:
            raise QuakebookError("a step must be an edit, add, merge, split or review")
        values, row_id = self.values(table, step.get("set", {})), self.addresses.row_id
        if "edit" in step:
            return Edit(table, row_id(table, step["row"]), values, self.values(table, step.get("was", {})))
        if "add" in step:
            children = step.get("with", {}).items()
            return Add(
                table, values, {child: [self.values(child, row) for row in rows] for child, rows in children}
            )
        if "merge" in step:
            keep, absorb = row_id(table, step["keep"]), row_id(table, step["absorb"])
            return None if keep == absorb else Merge(table, keep, absorb)
        for child in step["members"]:
            check_editable(child)
        members = {child: [row_id(child, each) for each in rows] for child, rows in step["members"].items()}
        return Split(table, row_id(table, step["row"]), members, values)


def _load(path: Path) -> dict[str, Any]:
    try:
        document = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
        raise InputError(f"not a corrections file: {error}", path.name) from None
    changes = document.setdefault("change", [])
    if not (
        isinstance(document.get("format"), int)
        and isinstance(document.setdefault("sources", {}), dict)
        and isinstance(changes, list)
        and all(isinstance(change, dict) for change in changes)
    ):
        raise InputError(
            "not a corrections file: it needs `format`, [sources] and [[change]] entries", path.name
        )
    if document["format"] > FILE_FORMAT:
        raise InputError("this corrections file is from a newer quakebook", path.name)
    return document


def _apply(reader: _Reader, change: Row) -> int | None:
    try:
        operations = [operation for step in change.get("step", []) if (operation := reader.operation(step))]
        details: Row = {name: str(change[name]) if name in change else None for name in _IDENTITY}
        return apply_within(reader.connection, operations, **details).change_id
    except KeyError as error:
        raise QuakebookError(f"a step lacks {error}") from None
    except (TypeError, AttributeError) as error:
        raise QuakebookError(f"a step is malformed ({error})") from None


def replay_corrections(
    catalog: Catalog, path: Path, *, keep_going: bool = False, dry_run: bool = False
) -> ReplayResult:
    """Apply every change, with its author, time and reason, or none; with `keep_going`, all that fit."""
    document, result = _load(path), ReplayResult()
    with catalog.writing(keep=not dry_run) as connection:
        addresses = Addresses(connection)
        addresses.recognise_sources({label: str(value) for label, value in document["sources"].items()})
        reader, present = _Reader(connection, addresses), defaultdict(list)
        for row in fetch_rows(
            connection, f"SELECT * FROM changes c WHERE {IN_FORCE} ORDER BY change_id DESC"
        ):
            present[tuple(str(row[name] or "") for name in _IDENTITY)].append(row["change_id"])
        for position, change in enumerate(document["change"], 1):
            number, same = (
                change.get("number", position),
                present[tuple(str(change.get(n, "")) for n in _IDENTITY)],
            )
            if same:
                addresses.learn_additions(same.pop(), number)
                result.present += 1
                continue
            try:
                with connection.begin_nested():
                    change_id = _apply(reader, change)
            except QuakebookError as error:
                cause = f"change {number}: {str(error).removesuffix(' Nothing was changed.').rstrip('.')}."
                if not keep_going:
                    raise InputError(
                        f"{cause}\nNothing was replayed; --keep-going applies the rest.", path.name
                    ) from None
                result.conflicts.append(cause)
                continue
            result.applied += change_id is not None
            result.present += change_id is None
            if change_id is not None:
                addresses.learn_additions(change_id, number)
    return result

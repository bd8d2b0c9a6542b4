"""Buffering one source's rows, and writing them in bulk."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from catalog.curation.fields import TIME_COLUMNS, as_fields, value_text
from catalog.curation.journal import Journal
from catalog.database.bulk import insert_rows
from catalog.database.fetching import Row, fetch_rows
from catalog.database.refusals import broken_rule
from catalog.errors import InputError
from catalog.records import Severity
from catalog.tables.layout import SOURCED_TABLES, defaults, id_column

BATCH_ROWS = 5000


class RowWriter:
    """An import's own rows are not logged one by one: their `source_id` is enough to take them out again."""

    def __init__(self, journal: Journal, source_id: int, source_name: str) -> None:
        self.journal, self.connection = journal, journal.connection
        self.source_id, self.source_name = source_id, source_name
        self.counts: Counter[str] = Counter()
        self._batches: dict[tuple[str, tuple[str, ...]], list[tuple[Any, ...]]] = {}
        self._open: tuple[tuple[str, ...], str, list[tuple[Any, ...]]] | None = None  # the batch last used
        self._waiting = 0

    def append(self, table: str, line: int, names: tuple[str, ...], values: tuple[Any, ...]) -> int:
        row_id = self.journal.ids.next(table)
        self.counts[table] = seq = self.counts[table] + 1
        if self._open is None or names is not self._open[0] or table != self._open[1]:
            self._open = (names, table, self._batches.setdefault((table, names), []))
        self._open[2].append((row_id, self.source_id, line, seq, *values))
        self._waiting += 1
        if self._waiting >= BATCH_ROWS:
            self.flush()
        return row_id

    def add(self, table: str, line: int, values: Mapping[str, Any]) -> int:
        row = {**{name: value for name, value in defaults(table).items() if value is not None}, **values}
        return self.append(table, line, tuple(row), tuple(row.values()))

    def provenance(self, table: str, line: int) -> dict[str, int]:
        """The source and line for a placeholder that this source now defines."""
        self.counts[table] += 1
        return {"source_id": self.source_id, "line": line, "seq": self.counts[table]}

    def report(self, line: int, rule: str, severity: Severity, message: str) -> None:
        self.add("findings", line, {"rule": rule, "severity": severity, "message": message})

    def update(self, table: str, row_id: int, line: int, values: Mapping[str, Any]) -> None:
        """A logged change to a row that may be another source's. A curator's corrections of it stand."""
        self.flush()
        values = self._under_corrections(table, row_id, line, dict(values))
        try:
            self.journal.update(table, row_id, values)
        except Exception as error:
            self._blame(error, line)
            raise

    def _under_corrections(self, table: str, row_id: int, line: int, values: Row) -> Row:
        """Take the corrected fields out of `values`, and note them as what is now printed."""
        sql = "SELECT * FROM corrections WHERE table_name = :table AND row_id = :id ORDER BY correction_id"
        for correction in fetch_rows(self.connection, sql, table=table, id=row_id):
            if (name := correction["field"]) not in values:
                continue
            printed = value_text(as_fields(table, self.journal.row(table, row_id) | values)[name])
            for column in TIME_COLUMNS if name == "time" else (name,):
                del values[column]
            if printed == correction["curated"]:
                self.journal.delete("corrections", correction["correction_id"])
                continue
            self.journal.update("corrections", correction["correction_id"], {"printed": printed})
            kept = correction["curated"] or "nothing"
            message = (
                f"{name} of {table} {row_id} is {printed} here, but was corrected to {kept}, which stands"
            )
            self.report(line, "revision_conflict", "warning", message)
        return values

    def flush(self) -> None:
        batches, self._batches, self._waiting, self._open = self._batches, {}, 0, None
        for (table, names), rows in sorted(
            batches.items(), key=lambda item: SOURCED_TABLES.index(item[0][0])
        ):
            self._write(table, (id_column(table).name, "source_id", "line", "seq", *names), rows)

    def _write(self, table: str, names: Sequence[str], rows: list[tuple[Any, ...]]) -> None:
        try:
            with self.connection.begin_nested():
                insert_rows(self.connection, table, names, rows)
        except Exception as error:
            if len(rows) == 1:
                self._blame(error, rows[0][2])
            if broken_rule(error) is None:
                raise
            # Halve the batch until the row at fault stands alone.
            self._write(table, names, rows[: len(rows) // 2])
            self._write(table, names, rows[len(rows) // 2 :])

    def _blame(self, error: Exception, line: int) -> None:
        if (rule := broken_rule(error)) is not None:
            raise InputError(f"{rule}. Nothing was imported.", self.source_name, line) from error

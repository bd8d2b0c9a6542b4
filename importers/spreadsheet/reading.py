"""From a file to its tables, and from each table to records."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from catalog.errors import InputError
from catalog.records import FindingRecord, NoticeRecord, Record
from catalog.values.names import name_key
from importers.options import ImportOptions
from importers.source_file import SourceFile
from importers.spreadsheet.kinds.base import Kind
from importers.spreadsheet.kinds.events import Events
from importers.spreadsheet.kinds.intensities import Intensities
from importers.spreadsheet.kinds.readings import Readings
from importers.spreadsheet.kinds.stations import Instruments, Localities, Stations
from importers.spreadsheet.layout.grid import Grid, sheet_grids, text_grids
from importers.spreadsheet.layout.table import Table, find_table, unnamed_header
from importers.spreadsheet.layout.vocabulary import KINDS
from importers.spreadsheet.rows import Row, RowReader, shortened

TRIAL_ROWS = 200

_READERS: dict[str, type[Kind]] = {
    "stations": Stations,
    "instruments": Instruments,
    "localities": Localities,
    "events": Events,
    "readings": Readings,
    "intensities": Intensities,
}
_OTHER_WORKBOOKS = (b"\xd0\xcf\x11\xe0", b"application/vnd.oasis.opendocument.spreadsheet")
_ESSENTIAL = ("time", "date", "year", "latitude", "longitude")


def recognises(source: SourceFile) -> bool:
    """True also of a table whose headers are unknown, so that `read` can ask for --map."""
    if source.workbook or _is_other_workbook(source):
        return True
    return any(find_table(grid, ImportOptions()) or unnamed_header(grid) for grid in text_grids(source))


def read(source: SourceFile, options: ImportOptions) -> Iterator[Record]:
    """Every sheet that holds a table is read: stations and events first, since the others refer to them."""
    if _is_other_workbook(source):
        raise InputError(
            "xls, ods and password-protected files are not read; save as xlsx or CSV", source.name
        )
    grids = sheet_grids(source, options.sheet) if source.workbook else text_grids(source)
    tables = [table for grid in grids if (table := find_table(grid, options))]
    if not tables:
        raise _no_table(source, grids)
    if source.workbook:
        yield from _sheets_passed_over(source, tables, options)
    else:
        tables = [max(tables, key=lambda table: (len(table.columns), -table.header_line))]
    filled = [table for table in tables if next(table.entries(), None)]
    if not filled:
        raise tables[0].grid.error("there are no rows under the header", tables[0].header_line)
    yield from _unused_mappings(filled, options)
    event_times: dict[str, float | None] = {}
    for table in sorted(filled, key=lambda table: KINDS.index(table.kind)):
        yield from _read_table(table, options, event_times)


def _is_other_workbook(source: SourceFile) -> bool:
    compound, open_document = _OTHER_WORKBOOKS
    start = source.head_bytes[:100]
    return start.startswith(compound) or (start.startswith(b"PK") and open_document in start)


def _no_table(source: SourceFile, grids: list[Grid]) -> InputError:
    if source.encoding is None and not source.workbook:
        return InputError("this binary file is not an xlsx workbook", source.name)
    for grid in grids:
        if header := unnamed_header(grid):
            return grid.error(
                f"the headers ({_listed(header[1], 6)}) do not tell what the table holds.\n"
                "Name its columns with --map HEADER=FIELD; `quakebook template` lists the fields.",
                header[0],
            )
    return InputError(
        "no header was found, such as `event, time, latitude, longitude`.\n"
        "Columns are separated by commas, semicolons, tabs or bars; `quakebook template` gives a blank table.",
        source.name,
    )


def _sheets_passed_over(source: SourceFile, tables: list[Table], options: ImportOptions) -> Iterator[Record]:
    assert source.workbook
    titles = {table.grid.sheet for table in tables}
    others = [sheet.title for sheet in source.workbook.sheets if sheet.width and sheet.title not in titles]
    if others and not options.sheet:
        yield NoticeRecord(
            message=f"Sheets not read, being hidden or without known headers: {_listed(others)}."
        )


def _unused_mappings(tables: list[Table], options: ImportOptions) -> Iterator[Record]:
    headers = {name_key(header) for table in tables for header in table.headers}
    for header, field in options.columns.items():
        if headers.isdisjoint({name_key(header), name_key(field)}):
            yield NoticeRecord(message=f"--map {header}={field} was not used: there is no such column.")


def _read_table(
    table: Table, options: ImportOptions, event_times: dict[str, float | None]
) -> Iterator[Record]:
    reader = RowReader(table, options)
    kind = _READERS[table.kind](reader, event_times)
    yield NoticeRecord(message=_columns_used(reader))
    if options.days_after and table.kind in ("events", "readings"):
        kind.require("time")
    results = ((entry, list(kind.records(entry)) if isinstance(entry, Row) else []) for entry in reader)
    trial = list(islice(results, TRIAL_ROWS))
    _refuse_misfit(reader, [entry for entry, _ in trial])
    for entry, records in chain(trial, results):
        yield from records
        if isinstance(entry, FindingRecord):
            yield entry
        elif entry.findings:
            yield from entry.findings
    yield from (NoticeRecord(message=message) for message in reader.notices)


def _refuse_misfit(reader: RowReader, entries: list[Row | FindingRecord]) -> None:
    """A few bad rows are findings. Where most fail in the same way, the table is misunderstood."""
    columns = reader.table.columns
    essential = [
        f"under '{shortened(reader.names[columns[name].position])}' is left unknown"
        for name in _ESSENTIAL
        if name in columns
    ]
    faults = []
    for entry in entries:
        for finding in entry.findings if isinstance(entry, Row) else [entry]:
            fault = next((words for words in essential if words in finding.message), None)
            is_undated = finding.rule == "time-without-day" and finding.suggestion
            if fault or is_undated or finding.severity == "error":
                faults.append((fault or finding.rule, finding))
    for fault, count in Counter(fault for fault, _ in faults).most_common(1):
        if count > len(entries) / 2:
            first = next(finding for each, finding in faults if each == fault)
            cause = first.message.replace(" is left unknown:", " cannot be read:").replace(
                ", and is not read", ""
            )
            others = f"{count} of the first {len(entries)} rows are like this. " if count > 1 else ""
            advice = (others + (first.suggestion or "")).strip()
            raise reader.table.grid.error(f"{cause}\n{advice}".strip(), first.line)


def _columns_used(reader: RowReader) -> str:
    table = reader.table
    used = {
        column.position: reader.names[column.position]
        + ("" if name_key(column.header) == name_key(column.field) else f" as {column.field}")
        for column in table.columns.values()
    }
    others = [name for at, name in enumerate(reader.names) if at not in used and table.headers[at]]
    where = f"Sheet '{table.grid.sheet}' is read" if table.grid.sheet else "Read"
    kept = f" Kept with each row: {_listed(others)}." if others else ""
    return f"{where} as {table.kind}, using {', '.join(used.values())}.{kept}"


def _listed(names: list[str], most: int = 12) -> str:
    more = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(map(shortened, names[:most])) + more

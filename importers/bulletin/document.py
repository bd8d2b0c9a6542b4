"""Putting a document's sheets, tables and prose together into records."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from catalog.errors import InputError
from catalog.records import DistanceRecord, NoticeRecord, Record
from catalog.values.times import DAY, TimeSpan, civil_date, parse_span
from importers.bulletin import findings
from importers.bulletin.earthquakes import Earthquake, fitting_epicentre, rough_origin
from importers.bulletin.epicentres import find_epicentres
from importers.bulletin.errata import find_errata, read_errata
from importers.bulletin.markup import Line
from importers.bulletin.prose import Date, Prose, dates_in
from importers.bulletin.sheets.readings import SECTION
from importers.bulletin.sheets.sections import find_sheets, is_readings_header
from importers.bulletin.sheets.sheet import Sheet, read_sheets
from importers.bulletin.stations import StationDirectory, position_of
from importers.bulletin.tables.arrivals import ArrivalTable, holds_arrivals, lists_stations
from importers.bulletin.tables.curves import CurveTable, holds_curves
from importers.bulletin.tables.sections import Table, find_tables


def _given_date(text: str, file: str) -> Date:
    try:
        span = parse_span(text)
        if span.precision_s > DAY:
            raise ValueError("it names no single day")
    except ValueError as why:
        raise InputError(f"--date {text} is not a day such as 1920-12-16: {why}", file) from why
    year, month, day = civil_date(span.best)
    return Date(0, day, month, year)


def _require_tabs(lines: Sequence[Line], file: str) -> None:
    """With spaces for tabs an empty cell leaves no trace, and a period could be read as an amplitude."""
    spaced = next((line for line in lines if re.match(r" ?Ph\. t\b", line.text)), None)
    if spaced and not any(map(is_readings_header, lines)):
        cause = "the columns are parted by spaces, which hide the empty cells; part them by tabs or | bars |"
        raise InputError(cause, file, spaced.number)


class Document:
    """Everything but the regional lists. `date` is the day of the sheets, where the user gives it."""

    def __init__(self, lines: Sequence[Line], file: str, date: str | None = None) -> None:
        self._file = file
        self._date = _given_date(date, file) if date else None
        _require_tabs(lines, file)
        sheets, others = find_sheets(lines)
        self._sheets = read_sheets(sheets)
        self._tables, prose = find_tables(others)
        self._prose = Prose(prose)
        self._errata = find_errata(prose)
        self._arrivals = [
            ArrivalTable(table, self._prose.time_base_near(table.rows[0].number))
            for table in self._tables
            if holds_arrivals(table)
        ]
        self._curves = [CurveTable(table) for table in self._tables if holds_curves(table)]
        self._earthquakes: list[Earthquake] = []
        self._directory = StationDirectory()
        self._raised: list[Record] = []

    @property
    def holds_data(self) -> bool:
        return bool(self._sheets or self._arrivals or self._curves or self._errata)

    def records(self) -> Iterator[Record]:
        sheets = list(self._date_sheets())
        tables = [(table, self._earthquake_of(table.table, _origin_of(table))) for table in self._arrivals]
        data: list[Record] = [record for pair in sheets for record in self._sheet_records(*pair)]
        self._place_earthquakes(sheets, tables)
        # The sheets' own distances are the surest guide to a name, so their earthquake's tables go first.
        for table, earthquake in sorted(tables, key=lambda pair: self._earthquakes.index(pair[1])):
            data += self._table_records(table, earthquake)
        data += [record for table in self._curves for record in self._curve_records(table)]
        for earthquake in self._earthquakes:
            first_stated = min((point.line for point in earthquake.stated), default=earthquake.line)
            yield from earthquake.records(self._prose.author_before(first_stated))
        yield from [*self._directory.records, *data, *self._raised]
        yield from read_errata(self._errata)
        yield from self._passed_over()

    def _main_date(self, line: int) -> Date | None:
        return self._date or self._prose.date_before(line)

    def _earthquake(self, date: Date | None, line: int, origin: TimeSpan | None) -> Earthquake:
        """The earthquake of that day and hour. A caption that differs only in its year is a misprint."""
        year = date and (date.year or (self._earthquakes[0].date[0] if self._earthquakes else None))
        if date is None or year is None:
            cause = "the text does not say on which day these times were read; give it as --date YYYY-MM-DD"
            raise InputError(cause, self._file, line)
        same_day = [one for one in self._earthquakes if one.date[1:] == (date.month, date.day)]
        for known in sorted(same_day, key=lambda one: one.date[0] != year):
            if known.starts_near(origin):
                if known.date[0] != year:
                    self._raised.append(findings.caption_year(date.line, year, known.date[0]))
                return known
        try:
            midnight = date.midnight(year)
        except ValueError as why:
            raise InputError(str(why), self._file, date.line) from why
        titled = self._prose.date_before(line) if date is self._date else date
        name = self._prose.name_at(titled) if titled and titled == self._prose.date_before(line) else None
        is_taken = any(one.line == date.line for one in self._earthquakes)
        self._earthquakes.append(Earthquake(line if is_taken else date.line or line, midnight, origin, name))
        return self._earthquakes[-1]

    def _date_sheets(self) -> Iterator[tuple[Sheet, Earthquake | None]]:
        """Sheets without readings or distances describe stations only, and need no day."""
        for date, group in groupby(self._sheets, lambda sheet: self._main_date(sheet.site.station.line)):
            sheets = list(group)
            origin = rough_origin([(sheet.site.distance_km, sheet.readings) for sheet in sheets])
            needs_day = any(sheet.readings or sheet.site.distance_km is not None for sheet in sheets)
            earthquake = self._earthquake(date, sheets[0].site.station.line, origin) if needs_day else None
            yield from ((sheet, earthquake) for sheet in sheets)

    def _earthquake_of(self, table: Table, origin: TimeSpan | None) -> Earthquake:
        captioned = next((date for line in table.caption for date in dates_in(line)), None)
        return self._earthquake(captioned or self._main_date(table.title.number), table.title.number, origin)

    def _place_earthquakes(
        self, sheets: list[tuple[Sheet, Earthquake | None]], tables: list[tuple[ArrivalTable, Earthquake]]
    ) -> None:
        """An epicentre belongs to the earthquake whose distances it gives, or else to the one under discussion."""
        stated = list(find_epicentres(self._prose.lines))
        rows = [(quake, position_of(sheet.site.station), sheet.site.distance_km) for sheet, quake in sheets]
        for table, quake in tables:
            rows += [(quake, self._directory.sole_position(row.name), row.distance_km) for row in table.rows]
        for earthquake in self._earthquakes:
            distances = [(*place, km) for quake, place, km in rows if quake is earthquake and place and km]
            earthquake.epicentre = fitting_epicentre(stated, distances)
        for point in stated:
            date = point.date or self._main_date(point.line)
            fitted = [one for one in self._earthquakes if one.epicentre and one.epicentre[1:3] == point[1:3]]
            named = [one for one in self._earthquakes if date and one.date[1:] == (date.month, date.day)]
            for earthquake in fitted or named[:1]:
                earthquake.stated.append(point)

    def _sheet_records(self, sheet: Sheet, earthquake: Earthquake | None) -> Iterator[Record]:
        key, km = self._directory.add_sheet(sheet.site.station), sheet.site.distance_km
        for instrument in sheet.instruments:
            instrument.station = key
        yield from sheet.instruments
        yield from sheet.findings
        if earthquake is None:
            return
        self._directory.note_distance(key, earthquake, km)
        if km is not None:
            line = sheet.site.lines["distance_km"]
            yield DistanceRecord(
                line=line, event=earthquake.key, station=key, distance_km=km, section=SECTION
            )
        for reading in sheet.readings:
            reading.station = key
            earthquake.date_reading(reading)
            yield reading

    def _table_records(self, table: ArrivalTable, earthquake: Earthquake) -> Iterator[Record]:
        yield from table.findings
        for row in table.rows:
            key = self._directory.find(row.name, row.line, earthquake, row.distance_km)
            if row.distance_km is not None:
                yield DistanceRecord(
                    line=row.line,
                    event=earthquake.key,
                    station=key,
                    distance_km=row.distance_km,
                    section=table.table.section,
                    extra={"is_rejected": True} if row.is_rejected else None,
                )
            elif not row.readings:
                yield findings.passed_over(row.line, f"the row of {row.name} is empty")
            for reading in row.readings:
                reading.station = key
                earthquake.date_reading(reading)
                yield reading

    def _curve_records(self, table: CurveTable) -> Iterator[Record]:
        yield from table.findings
        yield from table.quoted
        if not table.own:
            return
        line = table.table.title.number
        earthquake, base = self._earthquake_of(table.table, None), self._prose.time_base_near(line)
        for curve in table.own:
            curve.model, curve.event = earthquake.model_name, earthquake.key
            curve.author = self._prose.author_before(line)
            curve.time_base_s = None if base is None else earthquake.instant(base)
            yield curve

    def _passed_over(self) -> Iterator[Record]:
        """Tables of results are not data, but one that looks like data must not go unmentioned."""
        others = [table for table in self._tables if not holds_arrivals(table) and not holds_curves(table)]
        for table in others:
            if table.rows and lists_stations(table.rows[0]) and not table.is_continued:
                yield findings.passed_over(table.title.number, f"{table.section} holds no arrival times")
        if numbers := ", ".join(dict.fromkeys(table.number for table in others)):
            yield NoticeRecord(
                message=f"These tables hold no arrivals or curves and are not read: {numbers}."
            )
        for line in self._prose.lines:
            if is_readings_header(line):
                yield findings.unread_line(line, "the table that it heads is under no station's name")
            elif lists_stations(line):
                yield findings.unread_line(
                    line, "the table that it heads needs tabs and a title, 'TABLEAU I'"
                )


def _origin_of(table: ArrivalTable) -> TimeSpan | None:
    return rough_origin([(row.distance_km, row.readings) for row in table.rows])

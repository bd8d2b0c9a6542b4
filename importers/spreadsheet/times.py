"""Putting a row's time together from one column or several."""

import re
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import NamedTuple

from catalog.errors import QuakebookError
from catalog.values.names import name_key
from catalog.values.times import DAY, Calendar, TimeSpan, parse_span, parse_time
from importers.spreadsheet.cells.clocks import Clock, clock_from_parts, parse_clock, parse_offset
from importers.spreadsheet.cells.dates import MONTHS, Date, parse_dates, year_from_number
from importers.spreadsheet.cells.numbers import parse_number, tidied
from importers.spreadsheet.conventions import Conventions
from importers.spreadsheet.rows import Row, RowReader

_DATE_PARTS = ("year", "month", "day")
_CLOCK_PARTS = ("hour", "minute", "second")
_FULL_ISO = re.compile(
    r"(\d{4}-\d\d-\d\d)[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)(Z?)", re.ASCII
)
_DATE_THEN_CLOCK = (
    re.compile(r"(.*?\d)T(\d.*)"),
    re.compile(r"(.+?),? (?:à |at )?((?:about |vers |~)?\d\d? ?[:hH].*)"),
    re.compile(r"(\d{3,4}[-./ ]\d\d?[-./ ]\d\d?|\d\d?[-./ ]\w{1,9}[-./ ]\d{3,4}) (\d\d?[ .]\d.*|\d{6}\S*)"),
)
_ASTRONOMICAL = re.compile(r"-\d{4,5}(?:$|/)|.*T.*/")
_GREGORIAN_REFORM = parse_time("1582-10-15")


class Moment(NamedTuple):
    """`span` is in UTC. `shares_date` marks a clock time whose date is given apart, and may be the day before's."""

    span: TimeSpan | None = None
    printed: str | None = None
    clock: Clock | None = None
    utc_offset_s: float | None = None
    shares_date: bool = False


class TimeReader:
    def __init__(self, reader: RowReader) -> None:
        self._reader, self._options = reader, reader.options
        self._conventions = Conventions(reader)
        columns = reader.table.columns
        self._printed = [name for name in ("date", *_DATE_PARTS, "time", *_CLOCK_PARTS) if name in columns]
        self._has_edges = not columns.keys().isdisjoint({"time_earliest", "time_latest", "precision_s"})
        self.utc_offset_s = self._conventions.utc_offset()
        self._is_plain = not (
            self.utc_offset_s or self._options.days_after or columns.keys() & {"utc_offset", "calendar"}
        )
        self._calendar: Calendar = self._options.calendar or "gregorian"
        self._dates = lru_cache(maxsize=4096)(self._parse_dates)
        self._day_start = lru_cache(maxsize=4096)(self._parse_day_start)

    def read(self, row: Row, default_day: TimeSpan | None = None) -> Moment:
        """`default_day` dates a clock time that has no date of its own."""
        self._conventions.line = row.line
        if self._options.days_after:
            return self._elapsed(row)
        moment = self._plain(row) or self._assembled(row, default_day)
        if self._has_edges:
            moment = self._with_edges(row, moment)
        if moment.span and moment.span.best < _GREGORIAN_REFORM and not self._options.calendar:
            self._conventions.note_old_dates()
        return moment

    def _plain(self, row: Row) -> Moment | None:
        """The usual full ISO time, read without the general grammar because it comes by the million."""
        match = _FULL_ISO.fullmatch(row.values.get("time", "")) if self._is_plain else None
        if not match or (midnight := self._day_start(match[1])) is None:
            return None
        seconds = int(match[2]) * 3600 + int(match[3]) * 60 + float(match[4])
        clock = Clock(seconds, 1 / 10 ** max(0, len(match[4]) - 3))
        return Moment(TimeSpan.around(midnight + seconds, clock.precision_s), match[0], clock)

    def _parse_day_start(self, text: str) -> float | None:
        try:
            return parse_span(text, self._calendar).earliest
        except ValueError:
            return None

    def _parse_dates(self, text: str) -> tuple[Date, Date]:
        return parse_dates(text, self._conventions.day_first)

    def _assembled(self, row: Row, default_day: TimeSpan | None) -> Moment:
        values = row.values
        printed = " ".join(values[name] for name in self._printed if name in values) or None
        if _ASTRONOMICAL.match(values.get("time", "")):
            with suppress(ValueError):
                return Moment(parse_span(values["time"], self._calendar), printed)
        day, clock = self._cell(row, "time", clock_first=True)
        shares_date = day is None
        if day is None:
            day, dated_clock = self._cell(row, "date", clock_first=False)
            day = day or self._day_from_parts(row)
            clock = clock or self._clock_from_parts(row)
            if clock is None and dated_clock and ("time" not in self._printed or dated_clock.seconds):
                clock, shares_date = dated_clock, False
        clock = clock or self._clock_from_parts(row)
        if day is None and clock and not values.keys() & {"date", *_DATE_PARTS} and not row.findings:
            day = default_day
        return self._joined(row, Moment(day, printed, clock, shares_date=shares_date))

    def _joined(self, row: Row, moment: Moment) -> Moment:
        day, clock = moment.span, moment.clock
        if clock is None:
            return moment
        if day is None or day.precision_s > DAY:
            if day or not row.findings:
                message = f"The time of day in '{moment.printed}' is not used, because its day is not known."
                advice = None if day else "Add a date column, or give the day with --date."
                self._reader.report(row, "time-without-day", "warning", message, advice)
            return Moment(day, moment.printed)
        offset = self.utc_offset_s if clock.utc_offset_s is None else clock.utc_offset_s
        if "utc_offset" in row.values and clock.utc_offset_s is None:
            try:
                offset = parse_offset(row.values["utc_offset"])
            except ValueError as error:
                self._reader.reject(row, "utc_offset", str(error))
                return Moment(day, moment.printed)
        span = TimeSpan.around(day.earliest + clock.seconds - (offset or 0), clock.precision_s)
        return Moment(span, moment.printed, clock, offset or None, moment.shares_date)

    def _cell(self, row: Row, name: str, clock_first: bool) -> tuple[TimeSpan | None, Clock | None]:
        """A cell may hold a date, a time of day or both."""
        if name not in row.values:
            return None, None
        try:
            text = tidied(row.values[name])
            if clock_first and (alone := self._clock_alone(text, row)):
                return None, alone
            date, clock = _split(text)
            day = self._day(row, self._with_year(row, date) if name == "date" else date)
        except ValueError as error:
            self._reader.reject(row, name, str(error))
            return None, None
        try:
            return day, parse_clock(
                f"{clock}h" if len(clock) < 3 else clock, allow_range=False
            ) if clock else None
        except ValueError as error:
            self._reader.doubt(row, name, "unreadable-value", f"gives only its day: {error}")
            return day, None

    def _clock_alone(self, text: str, row: Row) -> Clock | None:
        try:
            return parse_clock(text)
        except ValueError:
            is_number = text.lstrip("-").replace(",", ".").replace(".", "", 1).isdigit()
            has_day = not row.values.keys().isdisjoint({"date", "day"})
            is_dated = len(re.findall(r"\w+", _split(text)[0])) == 3 and ":" not in _split(text)[0]
            if is_number and (has_day or text.startswith(("0.", "0,"))):
                raise ValueError(
                    "it is a bare number; if it counts days after a main shock, use --days-after"
                ) from None
            if (has_day and not is_dated) or ":" in _split(text)[0]:
                raise
            return None

    @staticmethod
    def _with_year(row: Row, date: str) -> str:
        """`16 déc.` takes its year from a column of years."""
        lacks_year = len(re.findall(r"\w+", date)) == 2 and not re.search(r"\d{3}", date)
        if "year" not in row.values or not lacks_year:
            return date
        return " ".join([*re.findall(r"\w+", date), f"{_whole(row.values['year']):04}"])

    def _day(self, row: Row, text: str) -> TimeSpan:
        first, last = self._dates(text)
        if text[0] == "-" and first == last and first.month is None:
            self._conventions.note_negative_years()
        start = self._span(row, first)
        return start if first == last else TimeSpan.between(start.earliest, self._span(row, last).latest)

    def _span(self, row: Row, date: Date) -> TimeSpan:
        calendar = row.values.get("calendar", self._calendar)
        span = date.span(calendar)
        if calendar == "gregorian" and date.is_only_julian():
            message = f"29 February {date.year} exists only in the Julian calendar; it is stored as {span}."
            self._reader.report(
                row, "julian-date", "note", message, "If all dates are Julian, use --calendar julian."
            )
        return span

    def _day_from_parts(self, row: Row) -> TimeSpan | None:
        """As much as can be read, from the year down. A month or a day of 0 is unknown."""
        parts: list[int] = []
        span = None
        for place, name in enumerate(_DATE_PARTS):
            text = row.values.get(name)
            try:
                if text is None or (place and text.strip("0.,") == ""):
                    continue
                if len(parts) < place:
                    raise ValueError(f"its {_DATE_PARTS[len(parts)]} is not known")
                if place == 0 and not _is_number(text):
                    span = self._day(row, text)
                    parts = [] if span.precision_s > 366 * DAY else [self._dates(text)[0].year]
                    continue
                number = self._year(text) if place == 0 else _month(text) if place == 1 else _whole(text)
                span = self._span(row, Date(*parts, number))
                parts.append(number)
            except ValueError as error:
                self._reader.reject(row, name, str(error))
        return span

    def _year(self, text: str) -> int:
        number = _whole(text)
        if number < 0 and self._conventions.has_year_zero:
            return number
        if number < 0:
            self._conventions.note_negative_years()
        return year_from_number(number)

    def _clock_from_parts(self, row: Row) -> Clock | None:
        parts: list[str] = []
        clock = None
        for place, name in enumerate(_CLOCK_PARTS):
            if (text := row.values.get(name)) is None:
                continue
            try:
                if len(parts) < place:
                    raise ValueError(f"its {_CLOCK_PARTS[len(parts)]} is not known")
                if place == 0 and (not _is_number(text) or len(text.partition(".")[0]) == 6):
                    return parse_clock(text)
                text = tidied(text)
                if parse_number(text) % 1 and place == 0:
                    raise ValueError("it could be decimal hours or hours and minutes; write 12:05")
                text = f"{parse_number(text):.9g}" if "e" in text.lower() else text
                clock = clock_from_parts(*parts, text)
                parts.append(text)
            except ValueError as error:
                self._reader.reject(row, name, str(error))
        return clock

    def _with_edges(self, row: Row, moment: Moment) -> Moment:
        span, values = moment.span, row.values
        if span and "precision_s" in values:
            span = TimeSpan.around(span.best, values["precision_s"])
        earliest, latest = self.edge(row, "time_earliest"), self.edge(row, "time_latest", is_latest=True)
        if earliest is not None and latest is not None:
            # An edge is written to the millisecond, so a finer time may fall just outside.
            if earliest > latest or (span and not earliest - 0.001 <= span.best <= latest + 0.001):
                self._reader.reject(
                    row, "time_latest", "the earliest, best and latest times are out of order"
                )
            elif span:
                span = TimeSpan(span.best, min(earliest, span.best), max(latest, span.best))
            else:
                span = TimeSpan.between(earliest, latest)
        elif earliest is not None or latest is not None:
            name = "time_earliest" if latest is None else "time_latest"
            self._reader.reject(row, name, "a range needs both its ends")
        return moment._replace(span=span)

    def edge(self, row: Row, name: str, is_latest: bool = False) -> float | None:
        """The first or the last instant of the time in one cell."""
        self._conventions.line = row.line
        day, clock = self._cell(row, name, clock_first=False)
        if day is None:
            return None
        if clock is None:
            return day.latest if is_latest else day.earliest
        return (
            day.earliest
            + clock.seconds
            - (self.utc_offset_s if clock.utc_offset_s is None else clock.utc_offset_s)
        )

    @cached_property
    def _main_shock(self) -> float:
        text = str(self._options.days_after)
        try:
            span = parse_span(text, self._calendar)
        except ValueError as error:
            raise QuakebookError(f"--days-after: {error}") from error
        start = span.earliest if span.precision_s >= DAY - 1 else span.best
        return start if re.search(r"[T ].*[-+Z]", text) else start - self.utc_offset_s

    def _elapsed(self, row: Row) -> Moment:
        """Under --days-after. Any date columns are kept with the row, since they may be in local time."""
        for name in self._printed:
            if name != "time" and name in row.values:
                row.extra[self._reader.names[self._reader.table.columns[name].position]] = row.values[name]
        start, text = self._main_shock, row.values.get("time")
        try:
            days = parse_number(tidied(text)) if text else None
            if days is not None and abs(days) > 1e6:
                raise ValueError("it is too many days")
        except ValueError as error:
            self._reader.reject(row, "time", str(error))
            return Moment(printed=text)
        if days is None:
            return Moment()
        precision_s = self._conventions.day_count_precision_s
        return Moment(TimeSpan.around(start + days * DAY, precision_s), text, Clock(0, precision_s))


def _split(text: str) -> tuple[str, str]:
    match = next(filter(None, (pattern.fullmatch(text) for pattern in _DATE_THEN_CLOCK)), None)
    return (match[1], match[2]) if match else (text, "")


def _is_number(text: str) -> bool:
    try:
        parse_number(tidied(text))
    except ValueError:
        return False
    return True


def _whole(text: str) -> int:
    number = parse_number(tidied(text))
    if not number.is_integer():
        raise ValueError("it is not a whole number")
    return int(number)


def _month(text: str) -> int:
    return MONTHS.get(name_key(text)) or _whole(text)

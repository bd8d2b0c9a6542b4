"""Turning printed dates and hours into time spans, with what each entry inherits from the one above."""

from collections.abc import Callable

from catalog.records import Severity
from catalog.values import TimeSpan, format_time
from catalog.values.times import DAY, HOUR, MINUTE, Calendar, day_start, time_of_day
from importers.bulletin.lists.columns import PrintedDate, PrintedHour, number

Report = Callable[[Severity, str, str], None]

# Hours after the midnight that opens the printed day: best, earliest, latest.
_PARTS_OF_DAY = {"night": (23, 18, 30), "morning": (9, 6, 12)}
_ABOUT_PRECISION_S = {1: HOUR, 2: 30 * MINUTE}
_OVERLAP_S = 2 * MINUTE


def clock_span(midnight: float, fields: tuple[str, ...]) -> TimeSpan:
    """Hour, minute and second, as precise as the last of them. Raises ValueError."""
    decimals = len(fields[-1].replace(",", ".").partition(".")[2])
    precision = (HOUR, MINUTE, 10.0**-decimals)[len(fields) - 1]
    return TimeSpan.around(midnight + time_of_day(*map(number, fields)), precision)


class YearClock:
    """Dates the entries of one year in order."""

    def __init__(self, year: int, calendar: Calendar) -> None:
        self._year, self._calendar = year, calendar
        self.date: PrintedDate | None = None
        self.midnight: float | None = None
        self._last_reading: TimeSpan | None = None

    def span(self, date: PrintedDate | None, hour: PrintedHour, report: Report) -> TimeSpan:
        """Raises ValueError if the entry has no day."""
        if date:
            self._turn_to(date, report)
        if self.midnight is None:
            raise ValueError("it prints no date, and there is no readable one above it to take")
        span = self._span_on(self.midnight, hour, date is None, report)
        if date is None and self._last_reading and span.latest < self._last_reading.earliest:
            report(
                "warning",
                "list_time_order",
                "the hour is earlier than the one above, yet no new date is printed",
            )
        if hour.kind == "instrumental" and span.precision_s <= MINUTE:
            self._last_reading = span
        return span

    def _turn_to(self, date: PrintedDate, report: Report) -> None:
        self.date, self.midnight, self._last_reading = date, None, None
        self.midnight = day_start(self._year, date.month, date.day, self._calendar)
        if date.month_is_repaired:
            report(
                "note", "list_month_repaired", f"'{date.text}' is read as {format_time(self.midnight)[:10]}"
            )

    def _span_on(self, midnight: float, hour: PrintedHour, inherits: bool, report: Report) -> TimeSpan:
        two_days = bool(self.date and self.date.spans_two_days)
        if hour.kind in _PARTS_OF_DAY:
            if hour.kind == "night" and not two_days:
                report("note", "list_night", "one date is printed; the night that begins on it is taken")
            return TimeSpan(*(midnight + hours * HOUR for hours in _PARTS_OF_DAY[hour.kind]))
        if hour.overlaps_previous and self._last_reading:
            report(
                "note", "list_time_inherited", f"'{hour.text}': timed within 2 minutes after the entry above"
            )
            start = self._last_reading.best
            return TimeSpan.between(start, start + _OVERLAP_S)
        try:
            if hour.fields:
                # In the night of `16-17`, the small hours belong to the second day.
                next_day = two_days and number(hour.fields[0]) < 12
                return self._clock(midnight + DAY * next_day, hour, inherits, report)
            if hour.is_unread or hour.overlaps_previous or hour.text.strip("()").isdigit():
                raise ValueError("it is no known form of hour")
        except ValueError as error:
            report("warning", "list_hour_unread", f"only the day is kept of '{hour.text}': {error}")
        return TimeSpan(midnight + DAY / 2, midnight, midnight + DAY * (1 + two_days) - 1)

    def _clock(self, midnight: float, hour: PrintedHour, inherits: bool, report: Report) -> TimeSpan:
        if hour.kind == "instrumental" and len(hour.fields) == 2 and inherits and self._last_reading:
            # A run of readings prints the hour only when it changes.
            hour_start = self._last_reading.best // HOUR * HOUR
            if (
                number(hour.fields[0]) > 24
                or clock_span(hour_start, ("0", *hour.fields)) > self._last_reading
            ):
                return clock_span(hour_start, ("0", *hour.fields))
        span = clock_span(midnight, hour.fields)
        if span.best >= midnight + DAY:
            report(
                "note",
                "list_hour_24",
                f"'{hour.text}' is read as {format_time(span.best)[:16]}, the next day",
            )
        if hour.kind == "about":
            return TimeSpan.around(span.best, _ABOUT_PRECISION_S.get(len(hour.fields), MINUTE))
        return span

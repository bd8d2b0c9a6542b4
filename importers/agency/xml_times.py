"""Times as XML Schema writes them."""

import re

from catalog.values.times import TimeSpan, day_start, parse_span, time_of_day
from importers.agency.fields import Fields, excerpt

_DATE_TIME = re.compile(
    r"(-?\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d):(\d\d(?:\.(\d*))?) ?(?:Z|([-+])(\d\d):?(\d\d))?", re.ASCII
)
_MOST_DECIMALS = 3


def _parse(text: str) -> TimeSpan:
    match = _DATE_TIME.fullmatch(text)
    if not match:
        return parse_span(text.removesuffix("Z"))
    year, month, day, hour, minute, second, decimals, sign, offset_hours, offset_minutes = match.groups("")
    # XML Schema 1.0 has no year 0: its year -1 is 1 BCE.
    best = day_start(int(year) + (int(year) < 0), int(month), int(day))
    best += time_of_day(int(hour), int(minute), float(second))
    if sign:
        best -= int(sign + "1") * time_of_day(int(offset_hours), int(offset_minutes))
    if len(decimals) > _MOST_DECIMALS:
        # Most programs pad every time to microseconds; those zeros were not measured.
        decimals = decimals.rstrip("0")[:_MOST_DECIMALS]
    return TimeSpan.around(best, 10.0 ** -len(decimals))


def read_time(text: str | None, fields: Fields) -> TimeSpan | None:
    if text is None:
        return None
    try:
        return _parse(text)
    except ValueError:
        fields.problems.append(f"{excerpt(text)} is not a time")
        return None

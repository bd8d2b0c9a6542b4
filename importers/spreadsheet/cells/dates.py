"""Dates as historians write them: `22.08.502`, `11.1114`, `37 A.D.`, `464 BC`, `30.07-27.08.1063`."""

import re
from collections.abc import Callable
from typing import NamedTuple

from catalog.values.intensity import ROMAN
from catalog.values.names import name_key
from catalog.values.times import Calendar, TimeSpan, month_length
from importers.spreadsheet.cells.numbers import tidied

# Given a day and a month in unknown order, says whether the day is the first.
DayFirst = Callable[[int, int], bool]

LAST_BARE_YEAR = 2200

_MONTH_NAMES = (
    "january janvier jan janv",
    "february fevrier feb fev fevr",
    "march mars mar",
    "april avril apr avr",
    "may mai",
    "june juin jun",
    "july juillet jul juil juill",
    "august aout aug",
    "september septembre sep sept",
    "october octobre oct",
    "november novembre nov",
    "december decembre dec",
)
MONTHS = {
    name: number
    for number, (names, roman) in enumerate(zip(_MONTH_NAMES, ROMAN, strict=True), 1)
    for name in [*names.split(), roman.lower()]
}
_BCE = re.compile(r"(?<![a-z])(?:b\.? ?c\.?(?: ?e\.?)?|av(?:ant|\.)? ?j\.?[- ]?c\.?)(?![a-z])")
_CE = re.compile(r"(?<![a-z])(?:a\.? ?d\.?|c\.? ?e\.?|ap(?:rès|r?\.)? ?j\.?[- ]?c\.?)(?![a-z])")
_HEDGE = re.compile(r"^(?:circa|about|vers|ca?\.?|~) ?(?=\d)| ?\?$|(?<=\d)(?:er|st|nd|rd|th)\b")
_ISO = re.compile(r"([-+]?\d{4,5})-(\d\d)(?:-(\d\d))?|([-+]0\d{3})", re.ASCII)
_BARE = re.compile(r"(-?\d{1,8})(?:[.,]0{1,2})?", re.ASCII)
_TOKEN = re.compile(r"[0-9]+|[^\W\d_]+")
_SEPARATOR = re.compile(r"[-./]")
_RANGE_MARK = re.compile(r" (?:to|à|au|a) |\.\.|[-/—]")
_DAY_AND_MONTH = re.compile(r"(?<![\d.])(\d{1,2})([-./ ])(\d{1,2})\2\d{3,4}(?!\d)", re.ASCII)
_UNREADABLE = "it is not a date such as 1920-12-16, 16.12.1920, 11.1114 or 464 BC"


class Date(NamedTuple):
    """The year is astronomical: 1 BCE is 0."""

    year: int
    month: int | None = None
    day: int | None = None

    def is_only_julian(self) -> bool:
        return (self.month, self.day) == (2, 29) and month_length(self.year, 2) < 29 and self.year % 4 == 0

    def span(self, calendar: Calendar) -> TimeSpan:
        return TimeSpan.of_date(*self, "julian" if self.is_only_julian() else calendar)


def order_evidence(text: str) -> set[str]:
    """`dmy` or `mdy`, if a date in the text can be read in only one of the two ways."""
    pairs = [(int(first), int(second)) for first, _, second in _DAY_AND_MONTH.findall(text)]
    return {
        "dmy" if first > 12 else "mdy"
        for first, second in pairs
        if min(first, second) <= 12 < max(first, second) <= 31
    }


def year_from_number(number: int) -> int:
    """A negative year counts as historians do, with no year 0: -464 is 464 BCE."""
    if number > LAST_BARE_YEAR:
        raise ValueError(
            "it is too large for a year; if it is a spreadsheet's day number, format it as a date"
        )
    return number + 1 if number < 0 else number


def parse_dates(text: str, day_first: DayFirst) -> tuple[Date, Date]:
    """The first and the last date of a range; a single date twice."""
    text = _HEDGE.sub("", tidied(text).lower()).strip()
    if date := _single(text, day_first):
        return date, date
    for mark in _RANGE_MARK.finditer(text, 1):
        start, end = text[: mark.start()].strip(), text[mark.end() :].strip()
        if dates := _range(start, end, day_first):
            return dates
    raise ValueError(_UNREADABLE)


def _single(text: str, day_first: DayFirst) -> Date | None:
    """None if the text has not the shape of one date."""
    iso = _ISO.fullmatch(text)
    if iso and iso[4]:
        return Date(int(iso[4]))
    if iso and (iso[3] or int(iso[2]) <= 12):
        return Date(int(iso[1]), int(iso[2]) or None, int(iso[3] or 0) or None)
    if bare := _BARE.fullmatch(text):
        digits = bare[1]
        if len(digits) == 8 and digits.isdigit():
            return Date(year_from_number(int(digits[:4])), int(digits[4:6]) or None, int(digits[6:]) or None)
        return Date(year_from_number(int(digits)))
    bare_text, is_bce = _BCE.subn(" ", text)
    bare_text, is_ce = _CE.subn(" ", bare_text)
    date = _from_tokens(bare_text.strip(), day_first, has_era=bool(is_bce or is_ce))
    return date._replace(year=1 - date.year) if date and is_bce else date


def _from_tokens(text: str, day_first: DayFirst, has_era: bool) -> Date | None:
    tokens = _TOKEN.findall(text)
    if not 1 <= len(tokens) <= 3 or not text[0].isalnum() or _TOKEN.sub("", text).strip("-./, "):
        return None
    numbers = [token for token in tokens if token.isdigit()]
    names = [name_key(token) for token in tokens if not token.isdigit()]
    if not numbers or len(names) > 1 or not set(names) <= MONTHS.keys():
        return None
    if not names and len(set(_SEPARATOR.findall(text))) > 1:
        return None
    is_year_first = len(numbers[0]) > 2
    year = numbers.pop(0 if is_year_first else -1)
    rest = [int(number) for number in numbers]
    if len(year) > 4 or any(len(number) > 2 for number in numbers):
        return None
    if not names and len(rest) == 1 and (rest[0] > 12 or (is_year_first and "." in text)):
        return None  # a range of years, or a decimal year
    if len(year) < 3 and not has_era:
        raise ValueError("its century is not known; write the year in full, or as 0037 or 37 AD")
    if names:
        rest.insert(0, MONTHS[names[0]])
    elif len(rest) == 2 and not is_year_first and day_first(*rest):
        rest.reverse()
    return Date(year_from_number(int(year)), *(part or None for part in rest))


def _range(start: str, end: str, day_first: DayFirst) -> tuple[Date, Date] | None:
    if start.isdecimal() and end.isdecimal() and len(end) < 3:
        if len(start) < 3:
            return None
        end = start[: -len(end)] + end  # 1114-15
    elif end.isdecimal() and len(end) < 3:
        return None
    last = _single(end, day_first)
    if last is None:
        return None
    if _BCE.search(end) and not (_BCE.search(start) or _CE.search(start)):
        year, era = f"{1 - last.year:04}", " bc"
    else:
        year, era = f"{last.year:04}", ""
    tokens = _TOKEN.findall(start)
    has_year = (
        any(len(token) > 2 for token in tokens if token.isdigit()) or _BCE.search(start) or _CE.search(start)
    )
    if has_year or last.month is None:
        first = _single(start + era, day_first)
    elif last.day and start.isdecimal():
        first = last._replace(day=int(start))
    else:
        first = _single(" ".join([*tokens, year]) + era, day_first)
    return (first, last) if first else None

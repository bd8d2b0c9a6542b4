"""The few facts taken from the prose: dates, the earthquake's name, the author and the tables' time base."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from catalog.values.names import name_key
from catalog.values.times import day_start, time_of_day
from importers.bulletin.markup import Line, flat, without_superscripts
from importers.bulletin.numbers import NUMBER, decimal
from importers.bulletin.sheets.sections import FOOTNOTE

LONGEST_TITLE = 100

_MONTHS = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre".split()  # noqa: SIM905
_DATE = re.compile(r"\b(\d\d?)(?:er)? ([^\W\d]{3,9})\b\.?(?: (\d{4})\b)?")
_EARTHQUAKE = r"(?:tremblements? de terre|s[ée]ismes?|secousses?)"
_NAME = re.compile(
    rf"{_EARTHQUAKE} (?:du |de la |de l'|des |de |d')([^\W\d][^\d,.()]*?)(?: du\b.*|[,.(].*)?", re.I
)
_BYLINE = re.compile(r"par (?:M(?:lle|me)?\.? )?((?:[^\W\d]\. ?)+[^\W\d][\w-]+)[,.]?", re.IGNORECASE)
_TIME_BASE = re.compile(
    r"(?:heure origine arbitraire|origine des temps|compté\w* à partir d)\D{0,40}"
    rf"(\d\d?) ?h ?(\d\d?) ?m(?: ?({NUMBER}) ?s)?",
    re.IGNORECASE,
)


class Date(NamedTuple):
    line: int
    day: int
    month: int
    year: int | None

    def midnight(self, year: int) -> float:
        return day_start(self.year or year, self.month, self.day)


def dates_in(line: Line) -> Iterator[Date]:
    for day, word, year in _DATE.findall(flat(line.text)):
        months = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(name_key(word))]
        if len(months) == 1:
            try:
                day_start(int(year or 2000), months[0], int(day))
            except ValueError:
                continue
            yield Date(line.number, int(day), months[0], int(year) if year else None)


def is_title(line: Line) -> bool:
    return len(line.text) <= LONGEST_TITLE and not FOOTNOTE.match(line.text) and not line.is_row


def names_earthquake(line: Line) -> bool:
    return bool(re.search(_EARTHQUAKE, line.text, re.IGNORECASE))


class Prose:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        self._dates = [(line, date) for line in lines for date in dates_in(line) if date.year]
        self._bases = [(line.number, base) for line in lines if (base := _time_base(line)) is not None]

    def _titles_before(self, number: int) -> list[str]:
        return [flat(line.text) for line in reversed(self.lines) if line.number < number and is_title(line)]

    def date_before(self, number: int) -> Date | None:
        """The day under whose title a line stands, or else the first on which the text dates an earthquake."""
        before = [(line, date) for line, date in self._dates if line.number < number]
        titled = [
            d for line, d in before if is_title(line) and (line.text.isupper() or names_earthquake(line))
        ]
        told = [d for line, d in before if names_earthquake(line) and not FOOTNOTE.match(line.text)]
        alone = [d for line, d in before if _DATE.fullmatch(flat(line.text).rstrip("."))]
        return next(iter(titled[-1:] or told or alone[-1:]), None)

    def name_at(self, date: Date) -> str | None:
        """`Kan-sou`, from a title on the date's line or just above it."""
        for title in self._titles_before(date.line + 1)[:2]:
            if named := _NAME.fullmatch(re.sub(r"^(?:Le|La) ", "", title, flags=re.IGNORECASE)):
                return named[1].capitalize() if named[1].isupper() else named[1]
        return None

    def author_before(self, number: int) -> str | None:
        lines = (line for line in reversed(self.lines) if line.number < number and is_title(line))
        bylines = (_BYLINE.fullmatch(without_superscripts(line.text)) for line in lines)
        return next((byline[1].title() for byline in bylines if byline), None)

    def time_base_near(self, number: int) -> float | None:
        """The time of day from which a table counts: the last one stated above it, or else the first below."""
        above = [base for line, base in self._bases if line <= number]
        return above[-1] if above else next((base for _, base in self._bases), None)


def _time_base(line: Line) -> float | None:
    stated = _TIME_BASE.search(flat(line.text))
    try:
        return time_of_day(*(decimal(part) for part in stated.groups() if part)) if stated else None
    except ValueError:
        return None

"""The few facts taken from the prose: dates, the earthquake's name, the author and the tables' time base."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from catalog.values.names import name_key
from catalog.values.times import day_start, time_of_day
from importers.bulletin.typography.markup import FOOTNOTE, Line, flat, without_superscripts
from importers.bulletin.typography.numbers import NUMBER, decimal

LONGEST_TITLE = 100

_MONTHS = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre".split()  # noqa: SIM905
_DATE = re.compile(r"\b(\d\d?)(?: ?(?:er|ER))? ([^\W\d]{3,9})\b\.?(?: (\d{4})\b)?")
_EARTHQUAKE = r"(?:tremblements? de terre|s[ée]ismes?|secousses?)"
_NAME = re.compile(
    rf"{_EARTHQUAKE} (?:du |de la |de l'|des |de |d')([^\W\d][^\d,.()]*?)(?: du\b.*|[,.(].*)?", re.I
)
_BYLINE = re.compile(r"par (?:M(?:lle|me)?\.? )?((?:[^\W\d]\. ?)+[^\W\d][\w-]+)[,.]?", re.IGNORECASE)
_QUALIFIED_EARTHQUAKE = rf"(?:l[ea] )?(?:[^\W\d]+ )?(?:{_EARTHQUAKE}|r[ée]pliques?) "
_CLOCK = rf"(\d\d?) ?(?:h(?:eures?)?\.?(?![a-z])|:(?=\d))(?: ?(\d\d?)(?: ?(?:m(?:in)?\.?|:)? ?({NUMBER}))?)?"
_TIME_BASE = re.compile(
    r"(?:heure origine arbitraire|origine des temps|(?:compté\w*|secondes),? (?:à partir d|depuis|après))"
    rf"\D{{0,40}}{_CLOCK}",
    re.IGNORECASE,
)
_TABLE_NUMBERS = re.compile(r"[Tt]ableaux? ((?:(?:[IVXL]+|\d+)\b(?:, | et )?)+)")


class Date(NamedTuple):
    line: int
    day: int
    month: int
    year: int | None

    def midnight(self, year: int) -> float:
        return day_start(self.year or year, self.month, self.day)


class TimeBase(NamedTuple):
    """The time of day from which seconds are counted, and the numbers of the tables it is stated for."""

    line: int
    time_of_day: float
    tables: tuple[str, ...]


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


def _is_dated_title(line: Line) -> bool:
    """In capitals, or naming an earthquake, or the second line of such a title: `du 1er mars 1931`."""
    text = flat(line.text).rstrip(".")
    is_second_line = text.lower().startswith("du ") and _DATE.fullmatch(text[3:])
    return re.sub(r"\b1 ?er\b", "1", text).isupper() or names_earthquake(line) or bool(is_second_line)


def opens_earthquake(line: Line) -> bool:
    """Whether a line is a title such as `Séisme du 25 décembre`, or a date by itself."""
    if not is_title(line) or not any(dates_in(line)):
        return False
    text = flat(line.text).strip("* .")
    return bool(_DATE.fullmatch(text) or re.match(_QUALIFIED_EARTHQUAKE, text, re.IGNORECASE))


def states_clock_time(line: Line) -> bool:
    return bool(re.search(_CLOCK, flat(line.text)))


def time_bases_in(line: Line) -> Iterator[TimeBase]:
    text, start = flat(line.text), 0
    for stated in _TIME_BASE.finditer(text):
        named = " ".join(_TABLE_NUMBERS.findall(text[start : stated.start()]))
        start = stated.end()
        with suppress(ValueError):
            seconds = time_of_day(*(decimal(part) for part in stated.groups() if part))
            yield TimeBase(line.number, seconds, tuple(re.findall(r"[IVXL]+|\d+", named)))


class Prose:
    def __init__(self, lines: Sequence[Line]) -> None:
        self.lines = lines
        self._dates = [(line, date) for line in lines for date in dates_in(line) if date.year]
        self._bases = [base for line in lines for base in time_bases_in(line)]
        self._openings = [next(dates_in(line)) for line in lines if opens_earthquake(line)]

    def _titles_before(self, number: int) -> list[str]:
        return [flat(line.text) for line in reversed(self.lines) if line.number < number and is_title(line)]

    def date_before(self, number: int) -> Date | None:
        """The day under whose title a line stands, or else the first on which the text dates an earthquake."""
        before = [(line, date) for line, date in self._dates if line.number < number]
        titled = [d for line, d in before if is_title(line) and _is_dated_title(line)]
        told = [d for line, d in before if names_earthquake(line) and not FOOTNOTE.match(line.text)]
        alone = [d for line, d in before if _DATE.fullmatch(flat(line.text).rstrip("."))]
        return next(iter(titled[-1:] or told or alone[-1:]), None)

    def sheet_date_before(self, number: int) -> Date | None:
        """Sheets also follow a title without a year, or a date by itself."""
        dates = [self.date_before(number), *(date for date in self._openings if date.line < number)]
        return max(filter(None, dates), key=lambda date: date.line, default=None)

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

    def time_base_for(self, table: str, number: int) -> TimeBase | None:
        """The last one stated above a table, or else the first below; one that names the table goes first."""
        bases = [base for base in self._bases if table in base.tables] or self._bases
        above = [base for base in bases if base.line <= number]
        return above[-1] if above else next(iter(bases), None)

"""Times of day as the sheets and tables print them, in seconds after midnight."""

import re
from dataclasses import dataclass
from typing import Literal

from catalog.errors import QuakebookError
from catalog.values.times import DAY, HOUR, MINUTE, TimeSpan, time_of_day
from importers.bulletin.typography.markup import SUPERSCRIPT
from importers.bulletin.typography.numbers import DITTO_MARKS, NUMBER, decimal, join_decimals, last_place
from importers.options import ImportOptions

Qualifier = Literal["about", "after", "before", "range"]

_QUALIFIERS: dict[str, Qualifier] = {
    **dict.fromkeys(("env", "environ", "vers", "ca", "~"), "about"),
    **dict.fromkeys(("après", "apres", ">"), "after"),
    **dict.fromkeys(("avant", "<"), "before"),
    **dict.fromkeys(("de", "à", "a"), "range"),
}
_UNIT_MARKS = re.compile(r"\^\{[hms. ]+\}|(?<![^\W\d])[hms](?![^\W\d])\.?")
_FRACTION = re.compile(r"(?:\^\{| )([1-3])\}? ?/ ?(?:_\{)?([2-4])\}?")
_PREFIX = re.compile(r"([^\W\d]+|[~<>])\.? ?")
# A second time starts at a word, or at an hour that follows minutes without a dash.
_NEXT_TIME = re.compile(r"(?<=[\d}]) (?=après|avant|env|vers)|(?<=\^\{[ms]\}) (?=\d\d? ?\^\{h\})")
_LATEST_HOUR_AHEAD = 6
_LATEST_HOUR_BEHIND = 3  # the row above may be the one that is misprinted


@dataclass(frozen=True)
class Clock:
    """`repairs` say what had to be assumed in order to read the time."""

    span: TimeSpan
    qualifier: Qualifier | None = None
    is_doubtful: bool = False
    repairs: tuple[str, ...] = ()


def utc_offset_s(options: ImportOptions) -> float:
    if options.utc_offset is None:
        return 0.0
    found = re.fullmatch(r"([-+]?)(\d{1,2})(?::(\d\d)(?::(\d\d))?)?", options.utc_offset.strip())
    if not found:
        raise QuakebookError(f"--utc-offset: '{options.utc_offset}' is not an offset such as +01:00")
    seconds = int(found[2]) * 3600.0 + int(found[3] or 0) * 60 + int(found[4] or 0)
    return -seconds if found[1] == "-" else seconds


def holds_only_units(cell: str) -> bool:
    """Whether a cell is the `h m s` that heads a column of times."""
    return bool(cell) and not _UNIT_MARKS.sub("", cell).strip(" .")


def split_times(cell: str) -> list[str]:
    """The times in a cell into which the OCR ran several rows."""
    return _NEXT_TIME.split(cell)


def _fields(text: str, previous: float | None) -> list[str]:
    """The numbers of a time, with a ditto mark standing for the same field of the row above."""
    above = [] if previous is None else [f"{previous % DAY // HOUR:.0f}", f"{previous % HOUR // MINUTE:.0f}"]
    words = [word.rstrip(".") for word in text.replace(":", " ").split()]
    fields = [above[n] if word in DITTO_MARKS and n < len(above) else word for n, word in enumerate(words)]
    if not fields or words[-1] in DITTO_MARKS or not all(re.fullmatch(NUMBER, field) for field in fields):
        raise ValueError("it is not in hours, minutes and seconds")
    return fields


def _lacks_hour(fields: list[str], previous: float | None, is_end: bool) -> bool:
    """Whether the first number is a minute of the hour above. The end of a record is often a bare hour."""
    if previous is None or len(fields) > 2:
        return False
    first = decimal(fields[0])
    if first >= 25:
        return True
    hours_ahead = (first - previous / HOUR) % 24
    follows_as_minute = first >= previous % HOUR // MINUTE
    is_late = _LATEST_HOUR_AHEAD < hours_ahead < (24 if len(fields) == 1 else 24 - _LATEST_HOUR_BEHIND)
    return not is_end and is_late and follows_as_minute


def _span(fields: list[str]) -> TimeSpan:
    if len(fields) > 3:
        raise ValueError("it has more numbers than hours, minutes and seconds")
    values = [decimal(field) for field in fields]
    if any(value % 1 for value in values[:-1]):
        raise ValueError("a decimal is followed by another number")
    unit = (HOUR, MINUTE, 1.0)[len(fields) - 1]
    return TimeSpan.around(round(time_of_day(*values), 3), unit * last_place(fields[-1]))


def _range(start: list[str], end: list[str]) -> TimeSpan:
    """`12 39-57`: the end leaves out what it shares with the start, which stays the best value."""
    first, last = _span(start), _span(start[: max(len(start) - len(end), 0)] + end)
    if last.best < first.best:
        raise ValueError("the range ends before it starts")
    return TimeSpan(first.best, first.earliest, last.latest)


def _split_qualifier(text: str, repairs: list[str]) -> tuple[Qualifier | None, str]:
    prefix = _PREFIX.match(text)
    if not prefix or prefix[0].strip() in DITTO_MARKS:
        return None, text
    word = prefix[1].lower()
    if word not in _QUALIFIERS:
        if len(word) != 3 or not word.endswith(("v", "nu")):
            raise ValueError(f"'{prefix[1]}' is not understood")
        repairs.append(f"'{prefix[1]}' is read as 'env.' (about)")
    return _QUALIFIERS.get(word, "about"), text[prefix.end() :]


def read_clock(cell: str, previous: float | None = None, is_end: bool = False) -> Clock:
    """Read `12 13,4`, `env. 16`, `17 ¾` or `12 39-57`; `previous` is the time in the row above.

    Raises ValueError with the reason if the cell holds no time.
    """
    repairs: list[str] = []
    fraction = _FRACTION.search(cell)
    text = _UNIT_MARKS.sub(" ", join_decimals(_FRACTION.sub("", cell)))
    is_doubtful = bool(re.search(r"[(?]", text) or SUPERSCRIPT.search(text))
    qualifier, text = _split_qualifier(re.sub(r"[()\[\]?]", "", SUPERSCRIPT.sub("", text)).strip(), repairs)
    start, dash, end = text.replace(" à ", "-").partition("-")
    fields = _fields(start, previous)
    if len(fields) == 4 and fields[2] == fields[3]:
        repairs.append("the seconds are printed twice and read once")
        fields.pop()
    if previous is not None and _lacks_hour(fields, previous, is_end):
        fields.insert(0, f"{previous % DAY // HOUR:.0f}")
        repairs.append(f"the hour, {fields[0]}, is taken from the time before")
    span = _range(fields, _fields(end, None)) if dash else _span(fields)
    if fraction:
        step = span.precision_s / int(fraction[2])
        span = TimeSpan.around(span.best + step * int(fraction[1]), step)
    return Clock(span, "range" if dash else qualifier, is_doubtful, tuple(repairs))

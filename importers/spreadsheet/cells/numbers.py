"""Numbers as people type them: decimal commas, grouped thousands, units, bounds and degrees with minutes."""

import re
import unicodedata
from collections.abc import Callable
from typing import NamedTuple

from catalog.records import Bound
from importers.spreadsheet.cells.quantities import Quantity, unit_key
from importers.workbook import Number

DecimalMark = Callable[[str], str]  # asked only of a number such as 1,234

_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d{1,20})?", re.ASCII)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SIMPLE = re.compile(r"[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_MEASURE = re.compile(
    r"(?P<mark>[<>]=?|[≤≥~≈]|ca?\.? )? ?(?P<number>[-+]?[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eE][-+]?\d+)?)"
    r" ?(?P<unit>:1|[^\d\s?+-]{1,10})? ?(?P<doubt>\?)?"
)
_ANGLE = re.compile(
    r"(?P<before>[NSEWO])? ?(?P<sign>[-+])?(?P<degrees>\d{1,3}(?:[.,]\d+)?)"
    r"(?:(?: ?[°d:] ?| )(?P<minutes>\d{1,2}(?:[.,]\d+)?)"
    r"(?:(?: ?[':] ?| )(?P<seconds>\d{1,2}(?:[.,]\d+)?))?)?[ °'\"]{0,3}(?P<after>[NSEWO])?"
)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-", "º": "°", "’": "'", "′": "'", "″": '"'})
_BOUNDS: dict[str, Bound] = {">": "lower", "≥": "lower", "<": "upper", "≤": "upper"}
LONGEST_VALUE = 80


class Measure(NamedTuple):
    value: float
    unit: str = ""
    bound: Bound | None = None
    is_approximate: bool = False


def tidied(text: str) -> str:
    """Plain digits, signs and single spaces in place of typographic and full-width ones."""
    if len(text) > LONGEST_VALUE:
        raise ValueError("it is too long")
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY))
    return " ".join(text.split())


def decimal_evidence(text: str, quantity: Quantity) -> str | None:
    """The decimal mark that a cell proves, if any."""
    if isinstance(text, Number) or len(text) > LONGEST_VALUE or not _SIMPLE.fullmatch(text):
        return None
    if quantity.is_large and _EITHER_WAY.fullmatch(text):
        return None
    return next((mark for mark in ".," if mark in text), None)


def parse_number(text: str, decimal_mark: DecimalMark | None = None) -> float:
    """Without `decimal_mark`, the number cannot reach a thousand, so a single mark is the decimal one."""
    if decimal_mark and _EITHER_WAY.fullmatch(text) and decimal_mark(text) not in text:
        return float(text.replace(",", "").replace(".", ""))
    if _SIMPLE.fullmatch(text):
        return float(text.replace(",", "."))
    if decimal_mark and (grouped := _GROUPED.fullmatch(text)):
        return float(text.replace(grouped[1], "").replace(",", "."))
    raise ValueError("it is not a number")


def is_number(text: str) -> bool:
    return len(text) <= LONGEST_VALUE and bool(_SIMPLE.fullmatch(tidied(text)))


def parse_whole(text: str) -> int:
    number = parse_number(tidied(text))
    if not number.is_integer():
        raise ValueError("it is not a whole number")
    return int(number)


def parse_measure(text: str, quantity: Quantity, decimal_mark: DecimalMark) -> Measure:
    """Read `15`, `15 km`, `>7,0` or `~15`. The unit is returned, not applied."""
    if _PLAIN.fullmatch(text) and (text[-4:-3] != "." or not quantity.is_large or isinstance(text, Number)):
        return Measure(float(text))
    match = _MEASURE.fullmatch(tidied(text))
    if not match:
        raise ValueError("it is not a number")
    unit = unit_key(match["unit"] or "")
    if unit and unit not in quantity.units:
        raise ValueError(f"'{match['unit']}' is not a unit of this column")
    value = parse_number(match["number"], decimal_mark if quantity.is_large else None)
    bound = _BOUNDS.get((match["mark"] or " ")[0])
    return Measure(value, unit, bound, bool(match["doubt"] or (match["mark"] and not bound)))


def parse_angle(text: str, quantity: Quantity, default_sign: float = 1) -> float:
    """Read `-1.293`, `1,293 W` or `36°21'30"N`. `default_sign` is that of the header's hemisphere."""
    if _PLAIN.fullmatch(text):
        return default_sign * float(text)
    text = tidied(text)
    if _SIMPLE.fullmatch(text):
        return default_sign * parse_number(text)
    match = _ANGLE.fullmatch(text)  # a small `s` stands for seconds as often as for south
    if not match and text[-1:] in "newo":
        match = _ANGLE.fullmatch(text[:-1] + text[-1:].upper())
    if not match:
        raise ValueError("it is not an angle such as -1.293 or 36°21'30\"N")
    parts = [parse_number(part) for part in match.group("degrees", "minutes", "seconds") if part]
    if any(part >= 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        raise ValueError("its minutes or seconds are out of range")
    signs = [sign.lower() for sign in match.group("before", "sign", "after") if sign]
    factors = {"-": -default_sign, "+": default_sign, **quantity.units}
    if len(signs) > 1 or not set(signs) <= factors.keys():
        raise ValueError("its sign or hemisphere does not fit this column")
    angle: float = sum(part / 60**place for place, part in enumerate(parts))
    return round(angle, 8) * (factors[signs[0]] if signs else default_sign)

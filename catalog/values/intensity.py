"""Macroseismic intensity: a range of degrees, or only felt or not felt."""

import math
import re
from typing import NamedTuple

ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII")
_FELT = {"f", "felt", "ressenti", "ressentie"}
_NOT_FELT = {"nf", "not felt", "non ressenti", "non ressentie"}
_RANGE_SEPARATOR = re.compile(r" ?[-–—/] ?| (?:à|a|to) ")


def _degree(text: str) -> float:
    if text.upper() in ROMAN:
        return ROMAN.index(text.upper()) + 1
    if re.fullmatch(r"\d{1,2}(?:[.,]\d+)?", text) and 1 <= (value := float(text.replace(",", "."))) <= 12:
        return value
    raise ValueError(f"'{text}' is not a degree from I to XII")


def _degree_text(degree: float) -> str:
    return ROMAN[int(degree) - 1] if degree == int(degree) else f"{degree:g}"


class Intensity(NamedTuple):
    """`low` and `high` are None where the source says only whether the shock was felt."""

    low: float | None = None
    high: float | None = None
    felt: bool = True

    @classmethod
    def parse(cls, text: str) -> "Intensity":
        """Read `7`, `VII-VIII`, `V à III`, `F` or `NF`. A half degree, `7.5`, is the range VII-VIII."""
        cleaned = " ".join(text.split()).lower()
        if cleaned in _FELT or cleaned in _NOT_FELT:
            return cls(felt=cleaned in _FELT)
        parts = _RANGE_SEPARATOR.split(cleaned)
        if len(parts) > 2 or not all(parts):
            raise ValueError(f"'{text}' is not an intensity such as 7, VII-VIII, 7.5, F or NF")
        degrees = [_degree(part) for part in parts]
        low, high = min(degrees), max(degrees)
        if low == high and low % 1 == 0.5:
            low, high = math.floor(low), math.ceil(high)
        return cls(low, high, felt=high > 1)

    def __str__(self) -> str:
        if self.low is None or self.high is None:
            return "felt" if self.felt else "not felt"
        return "-".join(dict.fromkeys((_degree_text(self.low), _degree_text(self.high))))

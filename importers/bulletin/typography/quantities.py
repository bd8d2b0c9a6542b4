"""The printed statements `Δ = …`, `φ = …`, `λ = …` and `h = …`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from importers.bulletin.typography.numbers import angle, grouped

FIELDS = {"Δ": "distance_km", "φ": "latitude", "λ": "longitude", "h": "elevation_m"}
STATEMENT_START = re.compile(r"(?<![\w{])([Δφλh]) ?=")

_GREENWICH = re.compile(r"\.? ?(?:de )?Gr(?:eenw(?:ich)?)?$")
_KM_PER_DEGREE = 111.18  # on the bulletin's sphere of 6,370 km
_LENGTH = {"Δ": re.compile(r"(\d[\d., ]*?) ?km"), "h": re.compile(r"(-? ?\d[\d., ]*?) ?m")}
_ANGLE = {"φ": re.compile(r"(.*?) ?([NS])"), "λ": re.compile(r"(.*?) ?([EWO])")}


class Statement(NamedTuple):
    symbol: str
    printed: str

    @property
    def field(self) -> str:
        return FIELDS[self.symbol]

    def value(self) -> float:
        """Raises ValueError with the reason if the value cannot be read."""
        text = self.printed.lstrip("=~ ").removeprefix("env.").strip()
        if self.symbol in _ANGLE:
            return self._angle(text)
        if self.symbol == "Δ" and "°" in text:
            return round(angle(text, "", 180) * _KM_PER_DEGREE, 1)
        if not (length := _LENGTH[self.symbol].fullmatch(text)):
            raise ValueError("it is not a number with its unit")
        return grouped(length[1].lstrip("- ")) * (-1 if length[1].startswith("-") else 1)

    def _angle(self, text: str) -> float:
        if not (parts := _ANGLE[self.symbol].fullmatch(_GREENWICH.sub("", text))):
            raise ValueError("it does not end in a hemisphere")
        return angle(parts[1], parts[2], 90 if self.symbol == "φ" else 180)


def statements(text: str) -> Iterator[Statement]:
    _, *parts = STATEMENT_START.split(text)
    for symbol, printed in zip(parts[::2], parts[1::2], strict=True):
        yield Statement(symbol, printed.strip(" \t.,;:"))

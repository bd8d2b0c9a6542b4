"""Reading single values, so that a bad one is reported and the rest of its record is kept."""

import math
from collections.abc import Iterator

from catalog.records import FindingRecord

_ANY = (-1e30, 1e30)
_NOT_NEGATIVE = (0.0, 1e30)
_LIMITS = {
    "latitude": (-90.0, 90.0),
    "longitude": (-360.0, 360.0),
    "depth_km": (-100.0, 6371.0),
    "elevation_m": (-15_000.0, 9_000.0),
    "magnitude": (-10.0, 12.0),
    "confidence": (0.0, 1.0),
    "distance_deg": (0.0, 360.0),
    "azimuth_deg": (-360.0, 360.0),
    "gap_deg": (0.0, 360.0),
    "reading_count": (0.0, 1e9),
    "station_count": (0.0, 1e9),
    "precision_s": (0.0, 1e11),
    **dict.fromkeys(("intensity", "intensity_low", "intensity_high"), (1.0, 12.0)),
    **dict.fromkeys(
        ("period_s", "uncertainty", "uncertainty_s", "time_error_s", "depth_error_km"), _NOT_NEGATIVE
    ),
    **dict.fromkeys(("major_km", "minor_km", "rms_s"), _NOT_NEGATIVE),
}


def excerpt(text: str, width: int = 40) -> str:
    shown = "".join(letter if letter.isprintable() else "?" for letter in text.strip()[: width + 1])
    return f"'{shown[: width - 1]}…'" if len(shown) > width else f"'{shown}'"


def is_possible(name: str, value: float) -> bool:
    low, high = _LIMITS.get(name, _ANY)
    return low <= value <= high


def wrapped_longitude(longitude: float) -> float:
    return longitude if abs(longitude) <= 180 else round(longitude - math.copysign(360, longitude), 9)


def rescaled(value: float, factor: float) -> float:
    """A change of unit without the binary noise of the product."""
    return float(f"{value * factor:.12g}")


def known(**values: object) -> dict[str, object]:
    return {name: value for name, value in values.items() if value is not None}


class Fields:
    """Collects what is wrong with one record's values, to make one finding of it."""

    __slots__ = ("problems",)

    def __init__(self) -> None:
        self.problems: list[str] = []

    def number(self, text: str | None, name: str, factor: float = 1) -> float | None:
        if not text or text.isspace():
            return None
        try:
            value = float(text) if factor == 1 else rescaled(float(text), factor)
        except ValueError:
            value = math.nan
        low, high = _LIMITS.get(name, _ANY)
        if low <= value <= high and "_" not in text:
            return value
        cause = "is not a number" if math.isnan(value) or "_" in text else "is out of range"
        self.problems.append(f"{name} {excerpt(text)} {cause}")
        return None

    def count(self, text: str | None, name: str) -> int | None:
        value = self.number(text, name)
        return None if value is None else round(value)

    def position(
        self, latitude: str | None, longitude: str | None
    ) -> tuple[float, float] | tuple[None, None]:
        """Both coordinates or neither: half a position is of no use."""
        before = len(self.problems)
        north, east = self.number(latitude, "latitude"), self.number(longitude, "longitude")
        if north is not None and east is not None:
            return north, wrapped_longitude(east)
        if len(self.problems) == before and (north is not None or east is not None):
            self.problems.append("the position has only one coordinate")
        return None, None

    def findings(self, line: int) -> Iterator[FindingRecord]:
        """One finding for the problems since the last call, if there were any."""
        if self.problems:
            message = f"{'; '.join(self.problems)}; the other values are kept"
            self.problems = []
            yield FindingRecord(line=line, rule="unreadable_value", severity="warning", message=message)


def unreadable(line: int, message: str) -> FindingRecord:
    return FindingRecord(line=line, rule="unreadable_line", severity="error", message=message)

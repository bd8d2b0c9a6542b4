"""The bundled Algerian places and quadrilaterals, and matching printed names against them."""

import csv
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from rapidfuzz.distance import Levenshtein

from catalog.values import name_key


@dataclass(frozen=True)
class Place:
    name: str
    modern_name: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    region: int | None = None
    geonames_id: str | None = None
    match: str | None = None  # how the colonial name was linked to a position


@dataclass(frozen=True)
class Cell:
    south: float
    north: float
    west: float
    east: float


def _rows(name: str) -> list[dict[str, str]]:
    text = files("importers.bulletin.lists").joinpath("data", name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


@cache
def quadrilaterals() -> dict[int, Cell]:
    return {
        int(row.pop("number")): Cell(**{side: float(value) for side, value in row.items()})
        for row in _rows("quadrilaterals.csv")
    }


@cache
def _places() -> dict[str, Place]:
    places = {}
    for row in _rows("localities.csv"):
        latitude, longitude = (float(row[axis]) if row[axis] else None for axis in ("latitude", "longitude"))
        place = Place(
            row["name"],
            row["modern_name"] or None,
            latitude,
            longitude,
            int(row["quadrilateral"]),
            row["geonameid"] or None,
            row["match"] or None,
        )
        for name in filter(None, [row["name"], *row["other_names"].split(";")]):
            places[name_key(name)] = place
    return places


def cells_apart(region: int | None, other: int | None) -> int | None:
    """0 for one quadrilateral, 1 for neighbours; None if either is unknown."""
    first, second = quadrilaterals().get(region or 0), quadrilaterals().get(other or 0)
    if first is None or second is None:
        return None
    return round(max(abs(first.south - second.south), abs(first.west - second.west)))


def exact_place(name: str) -> Place | None:
    key = name_key(name.replace("St-", "Saint-"))
    return _places().get(key)


@cache
def misspelt_place(name: str, region: int | None) -> Place | None:
    """The one place of that quadrilateral, or beside it, that is a letter or two away from `name`.

    Short names must match exactly: one letter is all that parts Mila from Milia.
    """
    key = name_key(name)
    allowed = 0 if len(key) < 5 else 1 if len(key) < 10 else 2
    close = {
        place
        for known, place in _places().items()
        if Levenshtein.distance(key, known, score_cutoff=allowed) <= allowed
        and (region is None or cells_apart(region, place.region) in (0, 1))
    }
    return close.pop() if len(close) == 1 else None

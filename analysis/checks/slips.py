"""The slips of one character by which a printed number or name goes wrong."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import NamedTuple

from rapidfuzz.distance import OSA

from catalog.values.names import name_key

_SHORTEST_MISSPELT_NAME = 5
_LARGEST_FAMILY = 30  # more names than this within a letter of each other are a series, like "Site 1a"


def one_digit_away(digits: str) -> set[str]:
    """A digit changed, added, lost, or swapped with its neighbour."""
    places = range(len(digits))
    changed = {digits[:n] + digit + digits[n + 1 :] for n in places for digit in "0123456789"}
    added = {digits[:n] + digit + digits[n:] for n in range(len(digits) + 1) for digit in "0123456789"}
    lost = {digits[:n] + digits[n + 1 :] for n in places}
    swapped = {digits[:n] + digits[n + 1] + digits[n] + digits[n + 2 :] for n in places[:-1]}
    return (changed | added | lost | swapped) - {digits, ""}


def differ_in_one_digit(first: str, second: str) -> bool:
    return OSA.distance(first, second, score_cutoff=1) == 1


class AngleRepair(NamedTuple):
    degrees: float
    slip: str


def angle_repairs(degrees: float, limit: float) -> Iterator[AngleRepair]:
    """Every angle that one slip in its hemisphere, its degrees or its tens of minutes could turn into this."""
    sign, (whole, fraction) = (-1 if degrees < 0 else 1), divmod(round(abs(degrees), 7), 1)
    yield AngleRepair(-degrees, "hemisphere")
    for other in sorted({int(digits) for digits in one_digit_away(f"{whole:.0f}")} - {int(whole)}):
        if other + fraction <= limit:
            yield AngleRepair(round(sign * (other + fraction), 6), "degrees")
    tens = int(fraction * 6 + 1e-4)
    for other in range(6):
        if other != tens and whole < limit:
            yield AngleRepair(round(degrees + sign * (other - tens) / 6, 6), "minutes")


def angle_text(degrees: float, field: str) -> str:
    """`9°13'E`, with seconds only where there are any."""
    minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
    hemisphere = ("NS" if field == "latitude" else "EW")[degrees < 0]
    second_text = f'{seconds:02}"' if seconds else ""
    return f"{minutes // 60}°{minutes % 60:02}'{second_text}{hemisphere}"


def similar_names(names: Mapping[int, str]) -> Iterator[tuple[int, int]]:
    """The pairs of ids whose names are the same or one letter apart, found in linear time."""
    keys = {row_id: name_key(name) for row_id, name in names.items()}
    families: dict[str, set[int]] = defaultdict(set)
    for row_id, key in keys.items():
        families[key].add(row_id)
        if len(key) >= _SHORTEST_MISSPELT_NAME and key.isalpha():
            for place in range(len(key)):
                families[key[:place] + key[place + 1 :]].add(row_id)
    small = (sorted(family) for family in families.values() if 1 < len(family) <= _LARGEST_FAMILY)
    for first, second in sorted({pair for family in small for pair in combinations(family, 2)}):
        if OSA.distance(keys[first], keys[second], score_cutoff=1) <= 1:
            yield first, second

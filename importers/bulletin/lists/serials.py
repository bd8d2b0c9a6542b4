"""The numbers that open an entry: serials, and subscripts that name other quadrilaterals.

The OCR often flattens a subscript, so `1, 2` is either two shocks or shock 1, also felt in quadrilateral 2.
"""

import re
from dataclasses import dataclass

_ITEM = r"(\d{1,3})(?!\d) ?(?:[_^]\{([^}]*)\})?"
_PREFIX = re.compile(rf"(?P<items>{_ITEM}(?: ?(?:,|et) ?{_ITEM})*) ?(?P<end>[,.])?[ |]*(?=[^\W\d_]|\()")
_NUMBER_WORDS = ("deux", "trois", "quatre", "cinq", "six", "sept", "huit", "neuf", "dix")
_STATED_COUNT = re.compile(rf"\b(\d+|{'|'.join(_NUMBER_WORDS)}) (?:\w+ )?(?:se-? ?cousses|répliques|séismes)")


@dataclass(frozen=True)
class Serial:
    """`is_shared` is set by any subscript, even one too damaged to give `other_regions`."""

    number: int
    is_shared: bool = False
    other_regions: frozenset[int] = frozenset()


def first_serial(description: str) -> int | None:
    found = _PREFIX.match(description)
    return int(found[2]) if found else None


def split_serials(description: str, next_serial: int | None) -> tuple[tuple[Serial, ...], str]:
    """One serial for each shock, and the rest of the description. `next_serial` opens the next entry."""
    found = _PREFIX.match(description)
    if not found:
        return (), description
    rest = description[found.end() :]
    items = [(int(number), marks) for number, marks in re.findall(_ITEM, found["items"])]
    numbers = [number for number, _ in items]
    if len(items) > 1 and _counts_shocks(numbers, next_serial, rest, has_subscripts=bool(items[-1][1])):
        return tuple(Serial(number, bool(marks), _regions(marks)) for number, marks in items), rest
    others = frozenset(numbers[1:]).union(*(_regions(marks) for _, marks in items))
    return (Serial(numbers[0], bool(others or items[0][1] or found["end"] == ","), others),), rest


def _regions(marks: str) -> frozenset[int]:
    return frozenset(map(int, re.findall(r"\d+", marks)))


def _counts_shocks(numbers: list[int], next_serial: int | None, rest: str, has_subscripts: bool) -> bool:
    if numbers != list(range(numbers[0], numbers[0] + len(numbers))):
        return False
    if next_serial in (numbers[0] + 1, numbers[-1] + 1):
        return next_serial == numbers[-1] + 1
    return has_subscripts or _stated_count(rest) == len(numbers) or len(numbers) > 3


def _stated_count(text: str) -> int | None:
    found = _STATED_COUNT.search(text)
    if not found:
        return None
    return int(found[1]) if found[1].isdigit() else _NUMBER_WORDS.index(found[1]) + 2

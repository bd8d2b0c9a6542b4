"""Headers and figures that the arrival tables and the curves share."""

import re
from typing import NamedTuple

from catalog.values.phases import PhaseLabel, phase_kind
from importers.bulletin.typography.labels import read_label
from importers.bulletin.typography.markup import SUPERSCRIPT, flat
from importers.bulletin.typography.numbers import decimal, grouped, last_place

_SECONDS_UNIT = re.compile(r" \(?s\.?\)?$")


class Figure(NamedTuple):
    value: float
    precision: float
    is_doubtful: bool


def read_figure(cell: str) -> Figure:
    """Read `254,5`, `+ (4)` or `14(40)`; brackets and a raised mark are the author's doubt."""
    text = re.sub(r"[()\[\]? ]", "", SUPERSCRIPT.sub("", cell))
    digits = text.lstrip("+-")
    if grouped(digits) >= 1000 and re.match(r"\d\d?\.\d{3}", digits):
        digits = digits.replace(".", "")
    value = -decimal(digits) if text.startswith("-") else decimal(digits)
    return Figure(value, last_place(digits), bool(re.search(r"[(?^]", cell)))


def is_blank(cell: str) -> bool:
    return not cell.strip("-. ")


def is_distance_title(title: str) -> bool:
    return bool(re.fullmatch(r"Δ\.?(?: ?\(?km\.?\)?)?\.?", flat(title)))


def without_unit(title: str) -> str:
    return _SECONDS_UNIT.sub("", title).rstrip(". ")


def phase_in_title(title: str) -> PhaseLabel | None:
    """The wave that a column is headed with, if that is all its title says."""
    label = read_label(without_unit(title))
    is_wave = phase_kind(label.phase) in ("body", "surface") and not (label.label or "").endswith("c")
    return label if is_wave else None

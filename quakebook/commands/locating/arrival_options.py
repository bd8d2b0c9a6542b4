"""The flags with which the classic methods choose their readings."""

import math
from collections.abc import Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.errors import QuakebookError

if TYPE_CHECKING:
    from analysis.queries.classic import ArrivalChoice

_PANEL = "Which readings"


class Distances(StrEnum):
    GEOCENTRIC = "geocentric"
    SPHERE = "sphere"
    PRINTED = "printed"


def _flag(name: str, metavar: str | None, help: str) -> object:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=_PANEL)


Phase = Annotated[str, _flag("--phase", "PHASE", "The phase, such as P, S or PP.")]
Stations = Annotated[list[str] | None, _flag("--station", "NAME,...", "Only these stations.")]
Without = Annotated[list[str] | None, _flag("--without", "NAME,...", "Not these stations.")]
Range = Annotated[
    str | None, _flag("--range", "KM-KM", "These distances; for P and S, 0-11000 if not given.")
]
KeepAll = Annotated[
    bool, _flag("--keep-all", None, "Keep blunders, and readings that their author rejected.")
]
DistanceKind = Annotated[
    Distances,
    _flag("--distances", "KIND", "geocentric; sphere, Dammann's of 6,370 km; or printed, the source's own."),
]
Origin = Annotated[
    str,
    typer.Option(
        "--origin",
        metavar="ORIGIN",
        help="located, an author, an origin's id, or LAT,LON; else the catalogue's epicentre.",
        show_default=False,
    ),
]
Degree = Annotated[
    int | None,
    typer.Option("--degree", metavar="N", help="Of the smooth curve; 2 to 4, by the data, if not given."),
]


def parse_range(text: str, flag: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split("-"))
    except ValueError:
        low = high = math.nan
    if not low < high:
        raise QuakebookError(f"{flag} takes a smaller and a larger distance, as FROM-TO, not '{text}'")
    return low, high


def names(lists: Sequence[str] | None) -> tuple[str, ...]:
    """From a flag that may be repeated, and may hold several names between commas."""
    return tuple(name.strip() for each in lists or () for name in each.split(",") if name.strip())


def arrival_choice(
    phase: str,
    stations: Sequence[str] | None,
    without: Sequence[str] | None,
    range_km: str | None,
    distances: Distances,
    keep_all: bool,
) -> "ArrivalChoice":
    from analysis.queries.classic import ArrivalChoice

    return ArrivalChoice(
        phase=phase,
        stations=names(stations),
        without=names(without),
        range_km=None if range_km is None else parse_range(range_km, "--range"),
        distances=distances.value,
        keep_all=keep_all,
    )

"""What the structure commands share: where the numbers come from, and which of them to use."""

import math
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from catalog.errors import QuakebookError
from quakebook import options

if TYPE_CHECKING:
    from analysis.queries.structure.readings import ReadingFilter, Source


class By(StrEnum):
    STATION = "station"
    REGION = "region"
    CELL = "cell"
    AZIMUTH = "azimuth"


class Law(StrEnum):
    POWER = "power"
    QUADRATIC = "quadratic"


def flag(name: str, metavar: str | None, help: str, panel: str | None = None) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=panel, show_default=False)


_READINGS = "Which readings"
File = Annotated[
    Path | None,
    typer.Argument(metavar="[FILE]", help="A CSV to use instead of the catalogue.", show_default=False),
]
Points = Annotated[list[str] | None, flag("--point", "KM,S", "A typed distance and time; repeat it.")]
Stations = Annotated[list[str] | None, flag("--station", "NAME", "Only this station; repeat it.", _READINGS)]
OneEvent = Annotated[str | None, flag("--event", "EVENT", "Only this event.", _READINGS)]
MinKm = Annotated[float | None, flag("--min-km", "KM", "From this distance.", _READINGS)]
MaxKm = Annotated[float | None, flag("--max-km", "KM", "Up to this distance.", _READINGS)]
Grouping = Annotated[
    By | None, flag("--by", "GROUP", "Compare by station, region, cell (1° of epicentres) or azimuth.")
]
Sectors = Annotated[int, typer.Option("--sectors", metavar="N", min=2, max=36, help="For --by azimuth.")]
KeepOutliers = Annotated[bool, typer.Option("--keep-outliers", help="Fit every point.")]


def numbers(text: str, name: str, form: str, counts: tuple[int, ...] | None = None) -> list[float]:
    """The comma-separated numbers of a flag, whose `form` is shown if they are wrong."""
    try:
        values = [float(part) for part in text.split(",")]
    except ValueError:
        values = [math.nan]
    if not all(abs(value) < 1e9 for value in values) or (counts and len(values) not in counts):
        raise QuakebookError(f"{name} takes {form}, not '{text}'")
    return values


def source(
    file: Path | None,
    db: str | None,
    points: list[str] | None = None,
    columns: tuple[str, str] = ("distance_km", "time_s"),
) -> "Source":
    """The typed points, else the file, else the catalogue."""
    if file and points:
        raise QuakebookError("give a FILE or --point, not both")
    if not points:
        return file or options.open_catalog(db)
    import pandas as pd

    rows = [numbers(point, "--point", "two numbers, such as 120,21.8", (2,)) for point in points]
    if any(row[0] < 0 for row in rows):
        raise QuakebookError("the first number of a --point cannot be negative")
    return pd.DataFrame(rows, columns=list(columns))


def selection(
    stations: list[str] | None,
    min_km: float | None,
    max_km: float | None,
    event: str | None = None,
    **events: Any,
) -> "ReadingFilter":
    from analysis.queries.structure import ReadingFilter

    return ReadingFilter(
        events=options.event_filter(**events),
        event=event,
        stations=tuple(stations or ()),
        min_km=min_km,
        max_km=max_km,
    )


def refuse_unused(context: str, **given: object) -> None:
    """A flag that would be ignored is a mistake in the command. Keywords are flags, with _ for -."""
    if unused := [name for name, value in given.items() if value is not None and value is not False]:
        name = "FILE" if unused[0] == "file" else "--" + unused[0].replace("_", "-")
        raise QuakebookError(f"{name} does not go with {context}")

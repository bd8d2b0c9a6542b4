"""Arguments and flags that several commands share, each defined once."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalog.errors import QuakebookError
from quakebook.output import Format
from quakebook.output.console import notify

if TYPE_CHECKING:
    from catalog.database import Catalog
    from catalog.queries import EventFilter

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
_FILTERS = "Which events"


def _figure_path(path: Path | None) -> Path | None:
    """Refuse now, not after a long computation."""
    if path is not None and path.suffix.lower() not in FIGURE_SUFFIXES:
        raise QuakebookError(f"--plot {path}: the name must end in .png, .svg or .pdf")
    if path is not None and not path.absolute().parent.is_dir():
        raise QuakebookError(f"--plot {path}: there is no folder {path.parent}")
    return path


def _filter(name: str, metavar: str, help: str) -> object:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel=_FILTERS, show_default=False)


_EVENT_HELP = "An id, a source's key, or the start of a time such as 1920-12-16T12."
Event = Annotated[str, typer.Argument(metavar="EVENT", help=_EVENT_HELP, show_default=False)]
OptionalEvent = Annotated[str | None, typer.Argument(metavar="[EVENT]", help=_EVENT_HELP, show_default=False)]
Db = Annotated[
    str | None, typer.Option("--db", metavar="PATH|URL", help="The catalogue.", show_default=False)
]
OutputFormat = Annotated[
    Format, typer.Option("--format", metavar="FORM", help="table, csv or json.", case_sensitive=False)
]
Plot = Annotated[
    Path | None,
    typer.Option("--plot", metavar="FILE", help="Draw a figure: PNG, SVG or PDF.", callback=_figure_path),
]
Model = Annotated[str, typer.Option("--model", metavar="NAME|FILE", help="The travel-time model.")]
Seed = Annotated[int, typer.Option("--seed", metavar="N", min=0, help="The same seed gives the same result.")]
Jobs = Annotated[
    int | None, typer.Option("--jobs", metavar="N", min=1, help="Processes to use; all cores if not given.")
]
All = Annotated[bool, typer.Option("--all", help="Every event that the filters choose.")]
Limit = Annotated[int | None, typer.Option("--limit", metavar="N", min=0, help="Show only the first N.")]
Reason = Annotated[str | None, typer.Option("--reason", "-m", metavar="TEXT", help="Why, for the history.")]
Author = Annotated[
    str | None, typer.Option("--author", metavar="NAME", help="Who; else $QUAKEBOOK_AUTHOR, else your login.")
]
Yes = Annotated[bool, typer.Option("--yes", "-y", help="Do not ask before changing.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Show what would happen, and change nothing.")]

Since = Annotated[str | None, _filter("--since", "TIME", "From this year, day or time on.")]
Until = Annotated[str | None, _filter("--until", "TIME", "Up to the end of this year, day or time.")]
Region = Annotated[int | None, _filter("--region", "N", "Listed or located in this quadrilateral.")]
Place = Annotated[str | None, _filter("--place", "NAME", "Felt at this place.")]
Near = Annotated[str | None, _filter("--near", "LAT,LON", "Within --radius of this point.")]
Radius = Annotated[float | None, _filter("--radius", "KM", "The radius for --near.")]
MinIntensity = Annotated[str | None, _filter("--min-intensity", "DEGREE", "At least this degree: 6 or VI.")]
MinMagnitude = Annotated[float | None, _filter("--min-magnitude", "M", "At least this magnitude.")]
Source = Annotated[str | None, _filter("--source", "NAME", "From this imported file.")]
Felt = Annotated[
    bool | None,
    typer.Option(
        "--felt/--not-felt", help="Felt, or not known to be.", rich_help_panel=_FILTERS, show_default=False
    ),
]


def mention_upgrade(catalog: "Catalog") -> None:
    if catalog.upgrade_backup:
        notify(
            f"{catalog.name} was upgraded to the present format; the old one is in {catalog.upgrade_backup}"
        )


def open_catalog(db: str | None, *, create: bool = False) -> "Catalog":
    from catalog.database import Catalog

    catalog = Catalog.open(db, create=create)
    mention_upgrade(catalog)
    return catalog


def optional_catalog(db: str | None) -> "Catalog | None":
    """For a command that also works without a catalogue. One named with --db must exist."""
    from catalog.database import NoCatalogError

    try:
        return open_catalog(db)
    except NoCatalogError:
        if db:
            raise
        return None


def refuse_catalogue_as_output(catalog: "Catalog", path: Path) -> None:
    if catalog.path and path.exists() and path.samefile(catalog.path):
        raise QuakebookError(f"{path} is the catalogue itself; name another file")


def parse_point(text: str, flag: str = "--near") -> tuple[float, float]:
    try:
        latitude, longitude = map(float, text.split(","))
    except ValueError:
        latitude = longitude = math.nan
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise QuakebookError(f"{flag} takes LAT,LON in degrees, such as 36.8,3.03, not '{text}'")
    return latitude, longitude


def parse_degree(text: str, flag: str = "--min-intensity") -> float:
    from catalog.values.intensity import Intensity

    try:
        degree = Intensity.parse(text).low
    except ValueError:
        degree = None
    if degree is None:
        raise QuakebookError(f"{flag} takes a degree such as 6 or VI, not '{text}'")
    return degree


def event_filter(
    *,
    since: str | None = None,
    until: str | None = None,
    region: int | None = None,
    place: str | None = None,
    near: str | None = None,
    radius: float | None = None,
    min_intensity: str | None = None,
    min_magnitude: float | None = None,
    felt: bool | None = None,
    source: str | None = None,
) -> "EventFilter":
    """The filter that the flags of the same names describe."""
    from catalog.queries import EventFilter

    if radius is not None and not radius > 0:
        raise QuakebookError(f"--radius must be above 0 km, not {radius:g}")
    return EventFilter(
        since=since,
        until=until,
        region=region,
        place=place,
        near=None if near is None else parse_point(near),
        radius_km=radius,
        min_intensity=None if min_intensity is None else parse_degree(min_intensity),
        min_magnitude=min_magnitude,
        felt=felt,
        source=source,
    )

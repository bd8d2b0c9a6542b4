from dataclasses import replace
from enum import StrEnum
from typing import Annotated, Any

import typer

from catalog.errors import QuakebookError
from quakebook import options
from quakebook.commands import command
from quakebook.commands.locating.arrival_options import parse_range
from quakebook.output import Format, present, progress, warn


class Preset(StrEnum):
    DORBATH = "dorbath"


class Part(StrEnum):
    STATIONS = "stations"
    DISTANCES = "distances"
    REGRESSION = "regression"
    VALIDATION = "validation"


def _choice(name: str, metavar: str | None, help: str) -> object:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Which readings")


@command(
    "terms",
    "terms --format csv > terms.csv",
    "terms --table validation",
    "terms --preset dorbath --against P",
)
def terms(
    table: Annotated[Part, typer.Option("--table", help="Which table to print.")] = Part.STATIONS,
    against: Annotated[
        str | None, typer.Option("--against", metavar="PHASE", help="Regress the terms on this phase's.")
    ] = None,
    model: options.Model = "ak135",
    origin: Annotated[
        str,
        typer.Option(
            "--origin",
            metavar="ORIGIN",
            help="preferred, located or an author; else the preferred origin where it has a time.",
            show_default=False,
        ),
    ] = "auto",
    bin_deg: Annotated[float, typer.Option("--bin", metavar="DEG", help="Of the distance correction.")] = 1,
    preset: Annotated[
        Preset | None, _choice("--preset", None, "PKIKP from 110°, without 137-150°, below 70 km, M > 5.5.")
    ] = None,
    phase: Annotated[str | None, _choice("--phase", "PHASE", "P if not given.")] = None,
    degrees: Annotated[str | None, _choice("--degrees", "DEG-DEG", "Only these distances.")] = None,
    skip: Annotated[str | None, _choice("--skip", "DEG-DEG", "Not these distances.")] = None,
    deeper_than: Annotated[float | None, _choice("--deeper-than", "KM", "Only of events below this.")] = None,
    min_readings: Annotated[
        int, _choice("--min-readings", "N", "The fewest that give a station a term.")
    ] = 3,
    seed: options.Seed = 0,
    since: options.Since = None,
    until: options.Until = None,
    near: options.Near = None,
    radius: options.Radius = None,
    min_magnitude: options.MinMagnitude = None,
    source: options.Source = None,
    db: options.Db = None,
    output_format: options.OutputFormat = Format.TABLE,
    plot: options.Plot = None,
) -> None:
    """Station anomalies and a distance correction, together.

    After Dorbath (1982). A positive term means late arrivals; locate --terms reads the CSV. The validation
    table shows what the terms do to events left out of the fit.
    """
    from analysis.queries.station_terms import station_terms
    from analysis.station_terms.selection import PRESETS, Selection
    from quakebook.reports import station_terms as report

    if table is Part.REGRESSION and against is None:
        raise QuakebookError("--table regression needs --against PHASE")
    changes: dict[str, Any] = {
        "phase": phase,
        "distance_deg": None if degrees is None else parse_range(degrees, "--degrees"),
        "skipped_deg": None if skip is None else parse_range(skip, "--skip"),
        "deeper_than_km": deeper_than,
    }
    selection = PRESETS[preset] if preset else Selection()
    selection = replace(selection, **{name: value for name, value in changes.items() if value is not None})
    if min_magnitude is not None:
        selection = replace(selection, larger_than=None)
    events = options.event_filter(
        since=since, until=until, near=near, radius=radius, min_magnitude=min_magnitude, source=source
    )
    catalog = options.open_catalog(db)
    with progress("Residuals of events") as advance:
        result = station_terms(
            catalog,
            selection,
            events,
            model,
            origin=origin,
            against=against,
            bin_deg=bin_deg,
            fewest_readings=min_readings,
            validate=table is Part.VALIDATION,
            seed=seed,
            advance=advance,
        )
    present(output_format, report.ROWS[table](result), *report.blocks(result, table))
    if not result.terms.is_resolved:
        warn(
            "the data cannot tell the stations apart: the terms shrink to zero, and their errors mean nothing."
        )
    if plot:
        from quakebook.figures.station_terms import draw_station_terms

        draw_station_terms(result, plot)

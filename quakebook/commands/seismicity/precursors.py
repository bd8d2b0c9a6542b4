from typing import Annotated

import typer

from quakebook import options
from quakebook.commands import command
from quakebook.output import Format, present


@command(
    "precursors",
    "precursors 1924-11-05T18:54 --plot before.png",
    "precursors 1922-08-25 --region 2 --window 365",
)
def precursors(
    event: options.Event,
    window: Annotated[
        list[float] | None,
        typer.Option(
            "--window",
            metavar="DAYS",
            help="A window to try; may be repeated. Else 30, 90, 180, 365 and 730.",
        ),
    ] = None,
    radius: Annotated[
        list[float] | None,
        typer.Option("--radius", metavar="KM", help="A radius to try; may be repeated. Else 25, 50 and 100."),
    ] = None,
    near: Annotated[
        str | None,
        typer.Option("--near", metavar="LAT,LON", help="Centre the circles here, not on the event."),
    ] = None,
    place: Annotated[
        str | None, typer.Option("--place", metavar="NAME", help="Centre the circles on this place.")
    ] = None,
    region: options.Region = None,
    since: options.Since = None,
    min_intensity: options.MinIntensity = None,
    min_magnitude: options.MinMagnitude = None,
    felt: options.Felt = None,
    source: options.Source = None,
    db: options.Db = None,
    output_format: options.OutputFormat = Format.TABLE,
    plot: options.Plot = None,
) -> None:
    """Test whether shocks grew more frequent before an event.

    Each window is set against the record before it, which starts at --since or with the source, at most 30 years
    back. The verdict allows for aftershocks, for changes in reporting and for having tried several windows and
    radii.
    """
    from analysis.queries.seismicity import find_precursors
    from quakebook.reports.seismicity.precursors import precursors_report

    selection = options.event_filter(
        since=since,
        region=region,
        place=place,
        near=near,
        min_intensity=min_intensity,
        min_magnitude=min_magnitude,
        felt=felt,
        source=source,
    )
    result = find_precursors(
        options.open_catalog(db), event, selection, windows_days=window or (), radii_km=radius or ()
    )
    if plot:
        from quakebook.figures.seismicity.precursors import draw_precursors

        draw_precursors(result, plot)
    present(output_format, *precursors_report(result, output_format))

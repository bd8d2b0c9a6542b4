from typing import Annotated

import typer

from quakebook import options
from quakebook.commands import command
from quakebook.output import Format, present


@command("decluster", "decluster", "decluster --region 4 --format csv")
def decluster(
    windows: Annotated[
        str, typer.Option("--windows", metavar="NAME", help="gardner-knopoff, gruenthal or uhrhammer.")
    ] = "gardner-knopoff",
    foreshocks: Annotated[
        float,
        typer.Option(
            "--foreshocks",
            metavar="SHARE",
            help="How much of the time window also reaches back, from 0 to 1.",
        ),
    ] = 1.0,
    since: options.Since = None,
    until: options.Until = None,
    region: options.Region = None,
    place: options.Place = None,
    near: options.Near = None,
    radius: options.Radius = None,
    min_intensity: options.MinIntensity = None,
    min_magnitude: options.MinMagnitude = None,
    felt: options.Felt = None,
    source: options.Source = None,
    db: options.Db = None,
    output_format: options.OutputFormat = Format.TABLE,
    plot: options.Plot = None,
) -> None:
    """Part main shocks from foreshocks and aftershocks.

    Degrees stand in for missing magnitudes, and felt places or quadrilaterals for missing epicentres. The report
    shows the largest clusters; CSV and JSON give every event with its role.
    """
    from analysis.queries.seismicity import decluster_catalog
    from quakebook.reports.seismicity.sequences import clusters_report

    selection = options.event_filter(
        since=since,
        until=until,
        region=region,
        place=place,
        near=near,
        radius=radius,
        min_intensity=min_intensity,
        min_magnitude=min_magnitude,
        felt=felt,
        source=source,
    )
    result = decluster_catalog(options.open_catalog(db), selection, windows=windows, foreshocks=foreshocks)
    if plot:
        from quakebook.figures.seismicity.sequences import draw_clusters

        draw_clusters(result, plot)
    present(output_format, *clusters_report(result, output_format))

from dataclasses import replace
from typing import Annotated

import typer

from quakebook import options
from quakebook.commands import command
from quakebook.output import Format, present


@command("events", "events --since 1922 --until 1922 --region 2", "events --place Blida --min-intensity IV")
def events(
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
    set_aside: Annotated[
        bool, typer.Option("--set-aside", help="Include events that were set aside.")
    ] = False,
    limit: options.Limit = None,
    db: options.Db = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """List earthquakes by time, region, intensity or place."""
    from catalog.queries import list_events
    from quakebook.reports.listings import events_table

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
    with options.open_catalog(db).reading() as connection:
        rows = list_events(connection, replace(selection, include_set_aside=set_aside), limit)
        present(output_format, rows, events_table(rows))

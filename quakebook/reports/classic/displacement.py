"""A location by displacement, with Dammann's three tables."""

import math
from collections.abc import Iterator
from typing import Any

from analysis.classic import Displacement
from analysis.classic.displacement import CORNU_RATIO
from analysis.queries.classic import EventDisplacement
from catalog.values.sphere import Floats
from catalog.values.times import format_time
from quakebook.output import Block, Column, Facts, Table
from quakebook.reports.classic.arrivals import DISTANCES, left_out
from quakebook.reports.wording import position_text


def row(result: EventDisplacement, with_tables: bool = False) -> dict[str, Any]:
    found = result.displacement
    values = {
        "event_id": result.event["event_id"],
        "time": format_time(round(result.timing.origin_s, 1)) if result.timing else None,
        "latitude": round(found.latitude, 3),
        "longitude": round(found.longitude, 3),
        "depth_km": None,
        "method": "displacement",
        "phase": result.choice.phase_name,
        "model": result.model,
        "station_count": found.count,
        **{key: round(getattr(found, key), 1) for key in ("major_km", "minor_km", "major_azimuth_deg")},
        **{key: round(getattr(found, key), 3) for key in ("mean_deviation_s", "rms_deviation_s", "ratio")},
    }
    if with_tables:
        tables = ("latitudes", "longitudes", "mean_deviation_table", "rms_deviation_table", "ratio_table")
        values["grid"] = {key: getattr(found, key).round(3) for key in tables}
    return values


def blocks(result: EventDisplacement) -> Iterator[Block]:
    found = result.displacement
    ellipse = f"{found.major_km:.0f} by {found.minor_km:.0f} km (semi-axes), long axis {found.major_azimuth_deg:.0f}°"
    yield Facts(
        [
            (
                "Epicentre",
                f"{position_text(found.latitude, found.longitude, '.2f')}, where the RMS deviation is least",
            ),
            ("", f"{position_text(*found.mean_deviation_minimum, '.2f')}, where the mean deviation is"),
            ("90% ellipse", ellipse if math.isfinite(found.major_km) else "the readings do not close one"),
            ("Origin time", _origin_time(result)),
            (
                "Readings",
                f"{result.choice.phase_name} at {found.count} stations, curve of order {found.degree}",
            ),
            ("Distances", DISTANCES[result.choice.distances]),
            ("Deviation", f"mean {found.mean_deviation_s:.2f} s, RMS {found.rms_deviation_s:.2f} s"),
            ("Ratio", _verdict(found)),
        ],
        f"Event {result.event['event_id']} by displacement of the epicentre",
    )
    yield _table(found, found.mean_deviation_table, "Mean deviation, s")
    yield _table(found, found.rms_deviation_table, "RMS deviation, s")
    yield _table(found, found.ratio_table, "Their ratio")
    yield left_out(result.arrivals)
    if result.others:
        columns = [Column("author", wrap=True), Column("method", wrap=True, optional=True)]
        columns += [Column("latitude", show=".2f"), Column("longitude", show=".2f")]
        yield Table(result.others, [*columns, Column("distance_km", "away\nkm", ".0f")], "Other origins")


def _origin_time(result: EventDisplacement) -> str:
    if not (timing := result.timing):
        return f"none: the method gives none, and nor does {result.model}"
    error = f" ± {timing.origin_error_s:.1f} s" if math.isfinite(timing.origin_error_s) else ""
    return f"{format_time(round(timing.origin_s, 1))}{error}, by {result.model} at {result.depth_km:g} km"


def _verdict(found: Displacement) -> str:
    is_gaussian = abs(found.ratio - CORNU_RATIO) <= 2 * found.ratio_error
    meaning = "the deviations pass for chance errors" if is_gaussian else "the deviations are not Gaussian"
    return f"{found.ratio:.2f}, against Cornu's {CORNU_RATIO:.2f} ± {found.ratio_error:.2f}: {meaning}"


def _table(found: Displacement, values: Floats, title: str) -> Table:
    """North is at the top, and a star marks the least value."""
    least, keys = values.min(), [f"{longitude:g}" for longitude in found.longitudes]
    lines = [
        {"latitude": float(latitude)} | dict(zip(keys, map(float, line), strict=True))
        for latitude, line in zip(found.latitudes[::-1], values[::-1], strict=True)
    ]
    columns = [
        Column(key, f"{key} ", lambda value: f"{value:.2f}{'*' if value == least else ' '}") for key in keys
    ]
    return Table(lines, [Column("latitude", "lat \\ lon", "g"), *columns], title)

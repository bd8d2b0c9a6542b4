"""The mean curve, as a table like Dammann's VI, and its readings like her IV."""

from collections.abc import Iterator
from typing import Any

from analysis.queries.classic import EventCurve
from catalog.values.times import format_time
from quakebook.output import Block, Column, Facts, ScatterChart, Series, Table
from quakebook.reports.classic.arrivals import epicentre_text, left_out

_READING_KEYS = [
    "station",
    "label",
    "time",
    "distance_km",
    "travel_time_s",
    "deviation_s",
    "reason",
    "source",
    "line",
]
_ONE_BLOCK = 20
_BLOCKS = 3


def table_rows(result: EventCurve) -> list[dict[str, Any]]:
    phase = result.placed.choice.phase_name
    return [{"phase": phase} | row for row in result.table.round(2).to_dict("records")]


def reading_rows(result: EventCurve) -> list[dict[str, Any]]:
    return list(result.placed.arrivals[_READING_KEYS].round(2).to_dict("records"))


def blocks(result: EventCurve, by_reading: bool) -> Iterator[Block]:
    placed, curve = result.placed, result.curve
    fitted = ", fitted with ak135" if placed.is_time_fitted else ""
    yield Facts(
        [
            ("Epicentre", epicentre_text(placed)),
            ("Times from", format_time(round(placed.epoch_s, 2)) + fitted),
            ("Curve", f"order {curve.degree} in √Δ, through {curve.count} stations"),
            ("Deviation", f"mean {curve.mean_deviation_s:.1f} s, RMS {curve.rms_deviation_s:.1f} s"),
        ],
        f"Mean {placed.choice.phase_name} curve of event {placed.event['event_id']}",
    )
    if by_reading:
        columns = [Column("station", wrap=True), Column("distance_km", "distance\nkm", ".0f")]
        columns += [Column("travel_time_s", "time\ns", ".1f"), Column("deviation_s", "deviation\ns", "+.1f")]
        yield Table(reading_rows(result), [*columns, Column("reason", "left out", wrap=True, optional=True)])
    else:
        yield _side_by_side(table_rows(result))
        yield left_out(placed.arrivals)
    used = placed.arrivals[placed.arrivals["reason"].isna()]
    yield ScatterChart([Series(list(used["distance_km"]), list(used["deviation_s"]))], "km", "deviation, s")


def _side_by_side(rows: list[dict[str, Any]]) -> Table:
    count = 1 if len(rows) <= _ONE_BLOCK else _BLOCKS
    height = -(-len(rows) // count)
    lines = [
        {f"{key}{block}": value for block, row in enumerate(rows[line::height]) for key, value in row.items()}
        for line in range(height)
    ]
    titles = (
        ("distance_km", "distance\nkm", ".0f"),
        ("time_s", "time\ns", ".1f"),
        ("error_s", "±\ns", ".1f"),
    )
    columns = [Column(f"{key}{block}", title, show) for block in range(count) for key, title, show in titles]
    return Table(lines, columns, empty="No multiple of the step lies among the readings.")

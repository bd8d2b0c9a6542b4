"""Curves against one event's readings, like Dammann's Tables XI to XIV."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

from analysis.queries.classic import EventComparison
from catalog.values.times import format_time
from quakebook.output import BarChart, Block, Column, Facts, Paragraph, Table
from quakebook.reports.classic.arrivals import epicentre_text, left_out

Rows = list[dict[str, Any]]


def model_rows(result: EventComparison) -> Rows:
    """The best fit first."""
    rows = []
    for name, fit in sorted(result.fits.items(), key=lambda item: item[1].mean_deviation_s):
        rows.append(
            {
                "model": name,
                "phase": result.placed.choice.phase_name,
                "origin_time": format_time(round(fit.origin_s, 1)),
                "origin_error_s": round(fit.origin_error_s, 2),
                "balanced_origin_time": format_time(round(fit.balanced_origin_s, 1)),
                "is_origin_time": name not in result.time_bases,
                "mean_deviation_s": round(fit.mean_deviation_s, 2),
                "mean_s": round(fit.mean_s, 2),
                "readings": fit.count,
                "bands": len(fit.bands),
            }
        )
    return rows


def band_rows(result: EventComparison) -> Rows:
    return [
        {"model": name} | band
        for name, fit in result.fits.items()
        for band in fit.bands.round(2).to_dict("records")
    ]


def reading_rows(result: EventComparison) -> Rows:
    arrivals = result.placed.arrivals
    used = arrivals.loc[arrivals["reason"].isna(), ["station", "time", "distance_km", "source", "line"]]
    tables = [used.assign(model=name, deviation_s=fit.deviation_s) for name, fit in result.fits.items()]
    return list(pd.concat(tables).round(2).to_dict("records"))


ROWS: dict[str, Callable[[EventComparison], Rows]] = {
    "model": model_rows,
    "band": band_rows,
    "reading": reading_rows,
}


def blocks(result: EventComparison, by: str) -> Iterator[Block]:
    placed, models = result.placed, model_rows(result)
    numbers = {row["model"]: str(number) for number, row in enumerate(models, start=1)}
    yield Facts(
        [
            ("Epicentre", epicentre_text(placed)),
            ("Depth", f"{result.depth_km:g} km, for the models that take one"),
        ],
        f"{placed.choice.phase_name} curves against event {placed.event['event_id']}",
    )
    columns = [Column("number", ""), Column("model", wrap=True), Column("clock", "origin time")]
    columns += [Column("origin_error_s", "±\ns", ".1f"), Column("mean_deviation_s", "mean |ε|\ns", ".1f")]
    columns += [Column("mean_s", "mean ε\ns", "+.1f"), Column("readings")]
    yield Table([row | {"number": numbers[row["model"]], "clock": _clock(row)} for row in models], columns)
    notes = ["ε is arrival minus curve. Each mean is over the bands, so that a crowded band counts once."]
    if result.time_bases & set(numbers):
        notes.append("A time in brackets is only the instant from which that curve counts.")
    if len({row["readings"] for row in models}) > 1:
        notes.append("Not every curve reaches every reading: narrow --range to compare like with like.")
    yield Paragraph("\n".join(notes), "dim")
    yield _by_reading(result, numbers) if by == "reading" else _by_band(result, numbers)
    yield left_out(placed.arrivals)
    if len(models) > 1:
        yield BarChart(list(numbers), [row["mean_deviation_s"] for row in models], "Mean |ε|, s", ".1f")


def _clock(row: dict[str, Any]) -> str:
    clock = row["origin_time"].partition("T")[2]
    clock += "" if "." in clock else ".0"
    return str(clock if row["is_origin_time"] else f"({clock})")


def _by_band(result: EventComparison, numbers: dict[str, str]) -> Table:
    lines: dict[float, dict[str, Any]] = {}
    for row in band_rows(result):
        line = lines.setdefault(row["from_km"], {"km": f"{row['from_km']:.0f}-{row['to_km']:.0f}", "n": 0})
        line |= {numbers[row["model"]]: row["mean_s"], "n": max(line["n"], row["readings"])}
    columns = [
        Column("km", "band\nkm"),
        Column("n", "readings"),
        *(Column(number, show="+.1f") for number in numbers.values()),
    ]
    return Table(
        [lines[start] for start in sorted(lines)], columns, "Mean ε by band, s, for each curve by its number"
    )


def _by_reading(result: EventComparison, numbers: dict[str, str]) -> Table:
    arrivals = result.placed.arrivals
    deviations = {numbers[name]: fit.deviation_s for name, fit in result.fits.items()}
    lines = arrivals[arrivals["reason"].isna()].assign(**deviations).to_dict("records")
    columns = [Column("station", wrap=True), Column("distance_km", "distance\nkm", ".0f")]
    columns += [Column(number, show="+.1f") for number in numbers.values()]
    return Table(lines, columns, "ε, s, for each curve by its number")

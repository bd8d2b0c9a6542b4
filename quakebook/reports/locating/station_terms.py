"""Reports of station terms."""

from collections.abc import Callable, Iterator
from dataclasses import fields
from typing import Any

import pandas as pd

from analysis.queries.station_terms import CatalogTerms
from analysis.traveltimes.phases import standard_name
from quakebook.output import Block, Column, Facts, Paragraph, ScatterChart, Series, Table, counted

Rows = list[dict[str, Any]]

_ERROR, _PLAIN = Column("error_s", "±\ns", ".2f"), Column("mean_residual_s", "plain mean\ns", "+.2f")
_COLUMNS = {
    "stations": (
        *(Column("station"), Column("term_s", "term\ns", "+.2f"), _ERROR, Column("readings"), _PLAIN),
        Column("name", wrap=True, optional=True),
    ),
    "distances": (
        *(Column("from_deg", "from\ndeg", "g"), Column("to_deg", "to\ndeg", "g")),
        *(
            Column("correction_s", "correction\ns", "+.2f"),
            _ERROR,
            Column("readings"),
            Column("stations"),
            _PLAIN,
        ),
    ),
    "validation": (
        *(Column("correction"), Column("spread_s", "spread\ns", ".2f")),
        *(Column("mean_absolute_s", "mean |residual|\ns", ".3f"), Column("change_s", "change\ns", "+.3f")),
        Column("change_error_s", "±\ns", ".3f"),
    ),
}


def station_labels(result: CatalogTerms) -> "pd.Series[str]":
    """By id: the code, else the name, or `#ID` where two stations would read alike."""
    labels = result.names["code"].fillna(result.names["station"])
    return labels.mask(labels.duplicated(keep=False), [f"#{station}" for station in labels.index])


def station_rows(result: CatalogTerms) -> Rows:
    stations = result.terms.stations
    labels, names = (
        stations["station"].map(each) for each in (station_labels(result), result.names["station"])
    )
    table = stations.assign(station=labels, name=names.mask(names == labels), station_id=stations["station"])
    table.insert(1, "phase", standard_name(result.selection.phase))
    return list(table.sort_values("station").round(3).to_dict("records"))


def distance_rows(result: CatalogTerms) -> Rows:
    return list(result.terms.distances.round(3).to_dict("records"))


def regression_rows(result: CatalogTerms) -> Rows:
    if not (line := result.regression) or not result.reference:
        return []
    values = {field.name: getattr(line, field.name) for field in fields(line) if field.name != "pairs"}
    return [
        {"phase": result.selection.phase, "against": result.reference.phase, "stations": len(line.pairs)}
        | values
    ]


def validation_rows(result: CatalogTerms) -> Rows:
    return [] if result.validation is None else list(result.validation.round(4).to_dict("records"))


ROWS: dict[str, Callable[[CatalogTerms], Rows]] = {
    "stations": station_rows,
    "distances": distance_rows,
    "regression": regression_rows,
    "validation": validation_rows,
}


def blocks(result: CatalogTerms, table: str) -> Iterator[Block]:
    terms = result.terms
    if table in _COLUMNS:
        yield Table(ROWS[table](result), _COLUMNS[table])
    if table == "validation":
        first = validation_rows(result)[0]
        yield Paragraph(
            f"{counted(first['readings'], 'residual')} of {counted(first['events'], 'event')}, each corrected by a "
            "solution that left its event out. Every event's median is removed first.",
            "dim",
        )
    sparse = counted(terms.sparse_readings, "reading")
    yield Facts(
        [
            ("Selection", f"{result.selection}; against {result.model}"),
            (
                "Used",
                f"{terms.count:,} readings at {len(terms.stations):,} stations, of {result.event_count:,} events",
            ),
            ("Left out", f"{counted(terms.outliers, 'outlier')}; {sparse} at stations with too few"),
            ("Scatter", f"{terms.station_spread_s:.2f} s between stations, {terms.noise_s:.2f} s within"),
            ("Baseline", f"{terms.baseline_s:+.2f} s, the mean distance correction"),
        ],
        "Station terms, from the median station",
    )
    yield from _regression(result)
    middles = (terms.distances["from_deg"] + terms.distances["to_deg"]) / 2
    yield ScatterChart(
        [Series(list(middles), list(terms.distances["correction_s"]))], "degrees", "correction, s"
    )


def _regression(result: CatalogTerms) -> Iterator[Block]:
    if (line := result.regression) and result.reference:
        yield Facts(
            [
                ("Slope", f"{line.slope:.2f} ± {line.slope_error:.2f}"),
                ("Intercept", f"{line.intercept_s:+.2f} ± {line.intercept_error_s:.2f} s"),
                ("Offset", f"{line.offset_s:+.2f} ± {line.offset_error_s:.2f} s, with the slope held at 1"),
                (
                    "Correlation",
                    f"{line.correlation:.2f} over {len(line.pairs)} stations (p = {line.p_value:.2g})",
                ),
            ],
            f"Anomalies of {result.selection.phase} on those of {result.reference.phase}",
        )

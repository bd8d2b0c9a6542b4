"""Residuals gathered by station, phase, distance or azimuth."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from analysis.location.identification import family

Grouping = Literal["station", "phase", "distance", "azimuth"]
WAVES = ("P", "S", "later")
_MAD_TO_DEVIATION = 1.4826
_MEDIAN_ERROR_FACTOR = 1.2533  # √(π/2): a median is that much less precise than a mean
_AZIMUTH_STEP_DEG = 30.0


def measured(residuals: pd.DataFrame) -> pd.DataFrame:
    """The usable readings that have a residual, each under its likeliest phase or else its printed one.

    Adds `best_phase`, `best_residual_s`, `fits` and `wave` (P or S for first arrivals, else "later").
    """
    usable = residuals[residuals["obstacle"].isna()]
    fits = usable["identified_residual_s"].notna()
    usable = usable.assign(
        fits=fits,
        best_phase=usable["identified_phase"].where(fits, usable["phase"].fillna(usable["label"])),
        best_residual_s=usable["identified_residual_s"].where(fits, usable["residual_s"]),
    )
    usable = usable[usable["best_residual_s"].notna()]
    return usable.assign(wave=[WAVES[family(phase)] for phase in usable["best_phase"]])


def summarise(residuals: pd.DataFrame, by: Grouping, step_deg: float | None = None) -> list[dict[str, Any]]:
    """Count, median, robust spread and the median's standard error for each group of readings.

    Bands of distance and azimuth keep P, S and later phases apart, since their errors have little in common.
    """
    readings = measured(residuals)
    if readings.empty:
        return []
    if by == "phase":
        groups = sorted(readings.groupby("best_phase"), key=lambda group: -len(group[1]))
        return [{"phase": phase, **_statistics(group)} for phase, group in groups]
    if by == "station":
        ordered = readings.sort_values("distance_deg")
        return [
            _station(group)
            for _, group in ordered.groupby(["station_id", "station"], sort=False, dropna=False)
        ]
    values = readings[f"{by}_deg"]
    step = step_deg or (_AZIMUTH_STEP_DEG if by == "azimuth" else _distance_step(values.max()))
    bands = readings.assign(band=values // step, order=readings["wave"].map(WAVES.index))
    return [
        {"wave": WAVES[order], "from_deg": band * step, "to_deg": (band + 1) * step, **_statistics(group)}
        for (order, band), group in bands.groupby(["order", "band"])
    ]


def _distance_step(farthest_deg: float) -> float:
    return next((step for step in (0.1, 0.2, 0.5, 1.0, 2.0, 5.0) if farthest_deg <= 10 * step), 10.0)


def _statistics(group: pd.DataFrame) -> dict[str, Any]:
    values = group["best_residual_s"].to_numpy()
    median = float(np.median(values))
    spread = _MAD_TO_DEVIATION * float(np.median(np.abs(values - median))) if len(values) > 2 else None
    return {
        "count": len(values),
        "outliers": int((~group["fits"]).sum()),
        "median_s": median,
        "spread_s": spread,
        "error_s": None if spread is None else _MEDIAN_ERROR_FACTOR * spread / len(values) ** 0.5,
    }


def _station(group: pd.DataFrame) -> dict[str, Any]:
    first = group.iloc[0]
    by_wave = group.groupby("wave")["best_residual_s"].median()
    return {
        **{
            key: first[key]
            for key in ("station_id", "station", "qualifier", "distance_deg", "distance_km", "azimuth_deg")
        },
        "p_residual_s": by_wave.get("P"),
        "s_residual_s": by_wave.get("S"),
        **_statistics(group),
    }

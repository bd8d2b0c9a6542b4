"""Epicentral distance from the interval between two phases at one station, such as S - P or L - P."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.structure.bockel import BockelModel
from analysis.traveltimes import TravelTimeModel
from analysis.traveltimes.model import require_phase
from analysis.traveltimes.phases import standard_name
from catalog.errors import QuakebookError
from catalog.values.sphere import KM_PER_DEGREE, Floats

_GRID_KM = np.concatenate([np.arange(0, 1500, 0.5), np.arange(1500, 180 * KM_PER_DEGREE, 5.0)])
_LONG_WAVE_STAND_INS = ("L", "Lg", "Sg")


@dataclass(frozen=True)
class IntervalDistances:
    """NaN where no distance, or more than one, has the interval.

    The error holds the reading's and, where the model states them, its velocities'.
    """

    model: str
    late_phase: str
    early_phase: str
    depth_km: float
    interval_s: Floats
    distance_km: Floats
    error_km: Floats
    early_travel_time_s: Floats
    curve_km: Floats
    curve_interval_s: Floats


def phases_of(pair: str) -> tuple[str, str]:
    """The later and the earlier phase of a pair written like S-P."""
    names = [standard_name(name.strip()) for name in pair.split("-")]
    if len(names) != 2 or not all(names):
        raise QuakebookError(f"a pair of phases is written like S-P or L-P, not {pair!r}")
    return names[0], names[1]


def _in_model(model: TravelTimeModel, phase: str) -> str:
    """At regional distances the old bulletins' long waves, L, are the crustal shear waves."""
    if phase == "L":
        phase = next((name for name in _LONG_WAVE_STAND_INS if name in model.phases), phase)
    require_phase(model, phase)
    return phase


def distance_from_interval(
    model: TravelTimeModel,
    interval_s: ArrayLike,
    pair: str = "S-P",
    *,
    depth_km: float = 0.0,
    interval_error_s: ArrayLike = 0.0,
) -> IntervalDistances:
    """Invert the model's interval against distance, over the stretch where it grows."""
    late, early = (_in_model(model, phase) for phase in phases_of(pair))
    interval = np.atleast_1d(np.asarray(interval_s, dtype=np.float64))
    reading_error = np.asarray(interval_error_s, dtype=np.float64)
    if not np.all((reading_error >= 0) & (reading_error < math.inf)):
        raise QuakebookError("the error of an interval must be 0 or more")
    km, gaps = _rising_curve(model, late, early, depth_km)
    distance = np.interp(interval, gaps, km, left=np.nan, right=np.nan)
    step = np.clip(np.searchsorted(gaps, interval) - 1, 0, len(km) - 2)
    time = model.time(early, np.nan_to_num(distance) / KM_PER_DEGREE, depth_km)
    found = model.time(late, np.nan_to_num(distance) / KM_PER_DEGREE, depth_km) - time
    distance[~(np.abs(found - interval) < 0.1)] = np.nan  # inside a gap of the model
    variance = reading_error**2 + np.zeros(interval.shape)
    if isinstance(model, BockelModel):
        variance += sum(model.velocity_time_error(phase, distance) ** 2 for phase in (late, early))
    error = np.sqrt(variance) * np.diff(km)[step] / np.diff(gaps)[step]
    return IntervalDistances(
        model=model.name,
        late_phase=late,
        early_phase=early,
        depth_km=depth_km,
        interval_s=interval,
        distance_km=distance,
        error_km=np.where(np.isnan(distance) | (error == 0), np.nan, error),
        early_travel_time_s=np.where(np.isnan(distance), np.nan, time),
        curve_km=km,
        curve_interval_s=gaps,
    )


def _rising_curve(model: TravelTimeModel, late: str, early: str, depth_km: float) -> tuple[Floats, Floats]:
    """The distances whose interval is longer than all nearer ones' and shorter than all farther ones'."""
    degrees = _GRID_KM / KM_PER_DEGREE
    gaps = model.time(late, degrees, depth_km) - model.time(early, degrees, depth_km)
    km, gaps = _GRID_KM[gaps >= 0], gaps[gaps >= 0]
    nearer = np.append(-np.inf, np.maximum.accumulate(gaps)[:-1])
    farther = np.append(np.minimum.accumulate(gaps[::-1])[::-1][1:], np.inf)
    unique = (gaps > nearer) & (gaps < farther)
    if unique.sum() < 2:
        raise QuakebookError(
            f"in {model.name}, for a source at {depth_km:g} km, {late}-{early} does not grow with the distance"
        )
    return km[unique], gaps[unique]

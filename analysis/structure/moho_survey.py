"""Moho depths from many PmP delays, with their reflection points and their mean."""

import math
import statistics
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from analysis.structure.moho import Measured, MohoDepth, moho_from_pmp, pn_crossover_km
from catalog.errors import QuakebookError

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Sounding:
    """One delay, as the `record` that it came in. Without a `moho`, `reason` says why."""

    record: dict[str, Any]
    moho: MohoDepth | None
    position: tuple[float, float] | None = None
    reason: str | None = None


@dataclass(frozen=True)
class MohoSurvey:
    """The mean's error adds the velocity's share, which no number of readings reduces, to the scatter's."""

    velocity_km_s: Measured
    soundings: tuple[Sounding, ...]
    count: int
    mean_km: float
    mean_error_km: float | None
    median_km: float


def reflection_point(latitude: float, longitude: float, azimuth_deg: float, km: float) -> tuple[float, float]:
    from catalog.values import sphere

    north, east = sphere.destination(
        sphere.geocentric_latitude(latitude), longitude, azimuth_deg, km / sphere.KM_PER_DEGREE
    )
    return float(sphere.geographic_latitude(north)), float(east)


def sound(record: dict[str, Any], velocity_km_s: Measured, mantle_velocity_km_s: float = 8.0) -> Sounding:
    """From `delay_s`, `distance_km` and `depth_km`, with any of their errors, the epicentre and the azimuth.

    A record whose `phase` is a bare P is refused where that first arrival would be Pn and not the direct wave.
    """
    known = {name: value for name, value in record.items() if value is not None and value == value}
    for name in ("delay_s", "distance_km", "depth_km"):
        if name not in known:
            raise QuakebookError(f"the {name.partition('_')[0]} is unknown")
    moho = moho_from_pmp(
        Measured(known["delay_s"], known.get("delay_error_s", 0.0)),
        Measured(known["distance_km"], known.get("distance_error_km", 0.0)),
        Measured(known["depth_km"], known.get("depth_error_km", 0.0)),
        velocity_km_s,
    )
    crossover = pn_crossover_km(moho.depth_km, known["depth_km"], velocity_km_s.value, mantle_velocity_km_s)
    if known.get("phase") == "P" and known["distance_km"] > crossover:
        raise QuakebookError(f"beyond {crossover:.0f} km the first P is Pn")
    if not {"latitude", "longitude", "azimuth_deg"} <= set(known):
        return Sounding(known, moho)
    if not (abs(known["latitude"]) <= 90 and math.isfinite(known["azimuth_deg"])):
        raise QuakebookError("the latitude or the azimuth is impossible")
    start = (known["latitude"], known["longitude"], known["azimuth_deg"])
    return Sounding(known, moho, reflection_point(*start, moho.reflection_km or 0.0))


def survey_moho(
    delays: "pd.DataFrame", velocity_km_s: Measured, mantle_velocity_km_s: float = 8.0
) -> MohoSurvey:
    """Each row is a record for `sound`. A row that is refused, or gives an implausible depth, is not averaged."""
    soundings = []
    for record in delays.to_dict("records"):
        try:
            soundings.append(sound(record, velocity_km_s, mantle_velocity_km_s))
        except QuakebookError as refusal:
            soundings.append(Sounding(record, None, reason=str(refusal)))
    found = [each.moho for each in soundings if each.moho and each.moho.is_plausible]
    if not found:
        reason = next((each.reason for each in soundings if each.reason), "no crust is so thick or so thin")
        raise QuakebookError(f"no delay gives a Moho depth: {reason}")
    depths, error = [moho.depth_km for moho in found], found[0].error_km
    if len(found) > 1:
        shared = statistics.fmean(moho.error_parts_km["velocity"] for moho in found)
        error = math.hypot(statistics.stdev(depths) / math.sqrt(len(found)), shared)
    return MohoSurvey(
        velocity_km_s,
        tuple(soundings),
        len(found),
        statistics.fmean(depths),
        error,
        statistics.median(depths),
    )

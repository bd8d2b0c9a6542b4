"""A model's arrivals at given distances, as a list."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analysis.traveltimes.model import TravelTimeModel, require_phase, slowness
from analysis.traveltimes.phases import standard_name
from catalog.errors import QuakebookError
from catalog.values.sphere import KM_PER_DEGREE

_DIFFRACTED = {"P": "Pdif", "S": "Sdif"}


@dataclass(frozen=True)
class Prediction:
    """The time and slope are None where the phase does not reach that distance."""

    phase: str
    distance_deg: float
    depth_km: float
    travel_time_s: float | None
    slowness_s_deg: float | None
    is_diffracted: bool = False


def predict(
    model: TravelTimeModel, phases: Sequence[str], distances_deg: Sequence[float], depth_km: float
) -> list[Prediction]:
    """The named phases at each distance or, if none is named, every phase that arrives, in order of time."""
    names = [phase if phase in model.phases else standard_name(phase) for phase in phases]
    for name in names:
        require_phase(model, name)
    distances, found = np.array(distances_deg), []
    for name in names or model.phases:
        times, slopes = model.time(name, distances, depth_km), slowness(model, name, distances, depth_km)
        diffraction = _DIFFRACTED.get(name, "")
        skims = (
            model.time(diffraction, distances, depth_km) if diffraction in model.phases else times * np.nan
        )
        for index, (distance, time, slope) in enumerate(zip(distances_deg, times, slopes, strict=True)):
            is_diffracted = bool(np.isfinite(skims[index]))
            if names or (np.isfinite(time) and not is_diffracted):
                found.append(
                    (index, Prediction(name, distance, depth_km, _known(time), _known(slope), is_diffracted))
                )
    found.sort(key=lambda each: (each[0], 0 if names else each[1].travel_time_s))
    if all(each.travel_time_s is None for _, each in found):
        raise QuakebookError(_absence(model, names, distances_deg, depth_km))
    return [each for _, each in found]


def _known(value: float) -> float | None:
    return float(value) if np.isfinite(value) else None


def _absence(
    model: TravelTimeModel, names: Sequence[str], distances_deg: Sequence[float], depth_km: float
) -> str:
    everywhere = np.linspace(0, 180, 3601)
    exists = [np.isfinite(model.time(name, everywhere, depth_km)) for name in names or model.phases]
    reached, what = everywhere[np.any(exists, axis=0)], " or ".join(names) or "arrival"
    if not len(reached):
        return f"{model.name} has no {what} from a depth of {depth_km:g} km"
    first = distances_deg[0]
    where = (
        f"at {first:.4g}° ({first * KM_PER_DEGREE:,.0f} km)"
        if len(distances_deg) == 1
        else "at these distances"
    )
    return (
        f"{model.name} has no {what} {where}.\nFrom a depth of {depth_km:g} km it has times between "
        f"{reached[0]:.1f}° and {reached[-1]:.1f}°."
    )

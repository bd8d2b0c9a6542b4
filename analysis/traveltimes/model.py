"""What every travel-time model offers."""

from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from catalog.errors import QuakebookError
from catalog.values.sphere import Floats


class TravelTimeModel(Protocol):
    """Travel times on a spherical Earth, by IASPEI phase name. `P` and `S` are the first direct arrivals."""

    @property
    def name(self) -> str: ...

    @property
    def phases(self) -> tuple[str, ...]: ...

    def time(self, phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Floats:
        """Seconds from origin to arrival. Arguments broadcast; NaN where the phase does not exist."""
        ...


def slowness(model: TravelTimeModel, phase: str, distance_deg: Floats, depth_km: ArrayLike) -> Floats:
    """dT/dΔ in s/degree, by differences that are one-sided at the ends of a branch."""
    step = 0.02
    before, here, after = (model.time(phase, distance_deg + shift, depth_km) for shift in (-step, 0, step))
    one_sided = np.where(np.isnan(after), here - before, after - here)
    return np.where(np.isnan(after - before), one_sided, (after - before) / 2) / step


def require_phase(model: TravelTimeModel, phase: str) -> None:
    if phase not in model.phases:
        raise QuakebookError(
            f"The model {model.name} has no phase {phase}. It has {', '.join(model.phases)}."
        )

"""Bockel's (1972) travel times for northern Algeria: t = Δ/V + A, with his corrected intercepts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from catalog.values.sphere import KM_PER_DEGREE, Floats

# His lines rest on readings from 50 to 700 km. He finds a faster wave ahead of Pn by 1,000 km.
HEAD_WAVES_FROM_KM = 50.0
REACH_KM = 1000.0


@dataclass(frozen=True)
class PublishedLine:
    velocity_km_s: float
    velocity_error_km_s: float
    intercept_s: float
    intercept_error_s: float
    from_km: float = 0.0

    def time(self, distance_km: Floats) -> Floats:
        exists = (distance_km >= self.from_km - 1e-9) & (distance_km <= REACH_KM + 1e-9)
        return np.where(exists, distance_km / self.velocity_km_s + self.intercept_s, np.nan)


BOCKEL_LINES = {
    "Pg": PublishedLine(5.55, 0.05, 0.2, 1.1),
    "Sg": PublishedLine(3.22, 0.03, 0.4, 1.4),
    "Pn": PublishedLine(7.77, 0.08, 5.5, 1.0, HEAD_WAVES_FROM_KM),
    "Sn": PublishedLine(4.32, 0.05, 6.8, 2.2, HEAD_WAVES_FROM_KM),
}
_BRANCHES = {"P": ("Pg", "Pn"), "S": ("Sg", "Sn"), "Lg": ("Sg",)} | {name: (name,) for name in BOCKEL_LINES}


class BockelModel:
    """Averages over shallow earthquakes, about 8 km deep: the times do not depend on the depth."""

    name = "bockel"
    phases: tuple[str, ...] = ("P", "S", "Pg", "Sg", "Pn", "Sn", "Lg")

    def time(self, phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Floats:
        distance, _ = np.broadcast_arrays(np.asarray(distance_deg, float), np.asarray(depth_km, float))
        earliest = np.full(distance.shape, np.nan)
        for branch in _BRANCHES.get(phase, ()):
            earliest = np.fmin(earliest, BOCKEL_LINES[branch].time(distance * KM_PER_DEGREE))
        return earliest

    def velocity_time_error(self, phase: str, distance_km: Floats) -> Floats:
        """The error in seconds that the stated error of the velocity gives the phase's time."""
        lines = [BOCKEL_LINES[branch] for branch in _BRANCHES[phase]]
        first = np.argmin([np.nan_to_num(line.time(distance_km), nan=np.inf) for line in lines], axis=0)
        per_km = np.array([line.velocity_error_km_s / line.velocity_km_s**2 for line in lines])
        return np.asarray(distance_km * per_km[first])

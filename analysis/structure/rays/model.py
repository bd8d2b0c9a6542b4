"""A layered sphere as a travel-time model."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.structure.rays.earth import LayeredEarth
from analysis.structure.rays.tracing import first_times
from catalog.values.sphere import Floats


@dataclass(frozen=True)
class LayeredModel:
    """The first direct arrival of one wave type, P or S."""

    name: str
    earth: LayeredEarth
    phases: tuple[str, ...] = ("P",)

    def time(self, phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Floats:
        distance, depth = np.broadcast_arrays(
            np.asarray(distance_deg, dtype=np.float64), np.asarray(depth_km, dtype=np.float64)
        )
        times = np.full(distance.size, np.nan)
        if phase in self.phases and distance.size:
            distances, depths = distance.ravel(), depth.ravel()
            order = np.argsort(depths, kind="stable")
            for members in np.split(order, np.flatnonzero(np.diff(depths[order])) + 1):
                if 0 <= (source := float(depths[members[0]])) < self.earth.bottom_km:
                    times[members] = first_times(self.earth, distances[members], source)
        return times.reshape(distance.shape)

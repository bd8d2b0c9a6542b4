"""A stack of layers, and the path of a ray of given parameter through it."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.structure.rays.layers import Layer, law_named
from catalog.errors import QuakebookError
from catalog.values.sphere import EARTH_RADIUS_KM, Floats

# The depth of a layer's top, its k or α, and its top velocity (None continues the layer above).
LayerRow = tuple[float, float, float | None]


@dataclass(frozen=True)
class LayeredEarth:
    """Layers from the surface down, without gaps. A depth on a boundary belongs to the layer below."""

    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        if not self.layers or self.layers[0].top_km != 0:
            raise QuakebookError("the first layer must start at depth 0")
        if any(upper.bottom_km != lower.top_km for upper, lower in pairwise(self.layers)):
            raise QuakebookError("each layer must start where the one above it ends")

    @classmethod
    def from_rows(
        cls, law: str, rows: Iterable[LayerRow], radius_km: float = EARTH_RADIUS_KM
    ) -> "LayeredEarth":
        """Layers of one law from (top depth, k or α, top velocity) rows; the last reaches the centre."""
        listed = list(rows)
        bottoms = [row[0] for row in listed[1:]] + [radius_km]
        layers: list[Layer] = []
        for (top, coefficient, velocity), bottom in zip(listed, bottoms, strict=False):
            if velocity is None:
                if not layers:
                    raise QuakebookError("the first layer needs a velocity")
                velocity = layers[-1].bottom_velocity_km_s
            layers.append(law_named(law)(top, bottom, velocity, coefficient, radius_km))
        return cls(tuple(layers))

    @property
    def radius_km(self) -> float:
        return self.layers[0].radius_km

    @property
    def bottom_km(self) -> float:
        return self.layers[-1].bottom_km

    def layer_index(self, depth_km: ArrayLike) -> NDArray[np.intp]:
        boundaries = [layer.top_km for layer in self.layers[1:]]
        return np.asarray(np.searchsorted(boundaries, np.asarray(depth_km, dtype=np.float64), side="right"))

    def velocity(self, depth_km: ArrayLike) -> Floats:
        """Velocity in km/s; NaN outside the layers."""
        depth = np.asarray(depth_km, dtype=np.float64)
        index, velocity = self.layer_index(depth), np.full(depth.shape, np.nan)
        for number, layer in enumerate(self.layers):
            inside = (index == number) & (depth >= 0) & (depth <= layer.bottom_km)
            velocity[inside] = layer.velocity(depth[inside])
        return velocity

    def largest_parameter(self, depth_km: float) -> float:
        """The flattest ray that passes through everything above this depth."""
        above = (layer for layer in self.layers if layer.top_km < depth_km)
        return min((float(x.grazing_parameter(min(x.bottom_km, depth_km))) for x in above), default=np.inf)

    def ascent(self, parameter: Floats, depth_km: float) -> tuple[Floats, Floats]:
        """Angle in radians and time to the surface, from `depth_km` or from a turning point in its layer."""
        angle, time = np.zeros_like(parameter), np.zeros_like(parameter)
        for layer in self.layers:
            if layer.top_km >= depth_km:
                break
            upper = layer.from_turning_point(parameter, layer.top_km)
            lower = layer.from_turning_point(parameter, min(layer.bottom_km, depth_km))
            angle += upper[0] - lower[0]
            time += upper[1] - lower[1]
        return angle, time

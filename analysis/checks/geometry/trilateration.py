"""The point, and the size of the Earth, from which a set of printed distances was computed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from catalog.values.sphere import EARTH_RADIUS_KM, Floats, distance_km

_FEWEST_RANGES = 5  # three fix a point, and the rest must bear it out
_TRIALS = 60
_RADIUS_LIMITS = (0.999, 1.0012)  # 6,366 km (10,000 km to the quadrant) up to the equator's radius


class Centre(NamedTuple):
    latitude: float
    longitude: float
    scale: float = 1.0

    def distance_km(self, latitude: ArrayLike | None, longitude: ArrayLike | None) -> Floats:
        to = np.asarray(latitude, np.float64), np.asarray(longitude, np.float64)
        return distance_km(self.latitude, self.longitude, *to) * self.scale


def _solved(ranges: Floats) -> Centre:
    """On a sphere each distance is linear in the centre's unit vector: x · s = cos Δ."""
    latitude, longitude = np.radians(ranges[:, :2].T)
    stations = np.column_stack(
        [np.cos(latitude) * np.cos(longitude), np.cos(latitude) * np.sin(longitude), np.sin(latitude)]
    )
    x, y, z = np.linalg.lstsq(stations, np.cos(ranges[:, 2] / EARTH_RADIUS_KM))[0]
    return Centre(float(np.degrees(np.arctan2(z, np.hypot(x, y)))), float(np.degrees(np.arctan2(y, x))))


def _misfits(centre: Centre, ranges: Floats) -> Floats:
    return np.abs(centre.distance_km(ranges[:, 0], ranges[:, 1]) - ranges[:, 2])


def _consensus(ranges: Floats, tolerance_km: float) -> Centre:
    """The best of many triples, refitted to all the distances that agree with it."""
    random = np.random.default_rng(0)
    triples = (_solved(ranges[random.choice(len(ranges), 3, replace=False)]) for _ in range(_TRIALS))
    best = min(triples, key=lambda centre: float(np.quantile(_misfits(centre, ranges), 0.7)))
    agreeing = ranges[_misfits(best, ranges) <= tolerance_km / 3]
    return _solved(agreeing) if len(agreeing) >= _FEWEST_RANGES else best


def centre_of(
    distances: Sequence[tuple[float, float, float]],
    stated: Sequence[tuple[float, float]],
    tolerance_km: float,
) -> Centre | None:
    """`distances` are (latitude, longitude, km). None if no point gives at least half of them."""
    ranges = np.array(distances)

    def misfit(centre: Centre) -> float:
        return float(np.quantile(_misfits(centre, ranges), 0.5, method="lower"))

    centre = min((Centre(*point) for point in stated), key=misfit, default=None)
    if len(ranges) < _FEWEST_RANGES:
        return centre if centre and misfit(centre) <= tolerance_km else None
    if centre is None or misfit(centre) > tolerance_km / 3:
        centre = min(filter(None, [centre, _consensus(ranges, tolerance_km)]), key=misfit)
    if np.median(_misfits(centre, ranges)) > tolerance_km:
        return None
    ratios = ranges[:, 2] / np.maximum(centre.distance_km(ranges[:, 0], ranges[:, 1]), 1)
    return centre._replace(scale=float(np.clip(np.median(ratios), *_RADIUS_LIMITS)))

"""Printed travel-time curves, and Turner's formula, as models."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.traveltimes.phases import standard_name
from catalog.errors import QuakebookError
from catalog.values.sphere import KM_PER_DEGREE, Floats

_ROUNDING_KM = 1e-6
# A step this many times the wider of its neighbours is a stretch that the author left blank.
_GAP_RATIO = 4.0


@dataclass(frozen=True)
class Curve:
    """The points of one phase from one depth. A curve without a depth serves for every depth."""

    phase: str
    distances_km: ArrayLike
    times_s: ArrayLike
    depth_km: float | None = None


class CurveModel:
    """Curves joined by monotone cubics (Fritsch and Carlson, 1980), and linearly between depths.

    Nothing is extrapolated, and a long gap in a table stays a gap. A phase with one curve has the same times
    at every depth. `time_base_s` is set where the times count from that instant and not from the origin.
    """

    def __init__(self, name: str, curves: Iterable[Curve], time_base_s: float | None = None) -> None:
        self.name, self.time_base_s = name, time_base_s
        points: dict[str, dict[float, list[Floats]]] = {}
        for curve in curves:
            by_depth = points.setdefault(standard_name(curve.phase), {})
            pairs = np.array([curve.distances_km, curve.times_s], np.float64)
            by_depth.setdefault(curve.depth_km or 0.0, []).append(pairs)
        self._curves: dict[str, dict[float, _Interpolant]] = {}
        for phase, by_depth in points.items():
            for depth in sorted(by_depth):
                pairs = np.concatenate(by_depth[depth], axis=1)
                if len(np.unique(pairs[0])) > 1:
                    self._curves.setdefault(phase, {})[depth] = _Interpolant(*pairs)
        if not self._curves:
            raise QuakebookError(f"The model {name} has no curve with two or more distances.")
        self.phases = tuple(self._curves)

    def time(self, phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Floats:
        distance, depth = np.broadcast_arrays(np.asarray(distance_deg, float), np.asarray(depth_km, float))
        by_depth = self._curves.get(standard_name(phase), {})
        if len(by_depth) < 2:
            only = next(iter(by_depth.values()), None)
            return only(distance * KM_PER_DEGREE) if only else np.full(distance.shape, np.nan)
        depths, total = list(by_depth), np.zeros(distance.shape)
        for interpolant, selector in zip(by_depth.values(), np.eye(len(depths)), strict=True):
            weight = np.interp(depth, depths, selector, left=np.nan, right=np.nan)
            total += np.where(weight == 0, 0, weight * interpolant(distance * KM_PER_DEGREE))
        return total


class _Interpolant:
    def __init__(self, distances_km: Floats, times_s: Floats) -> None:
        from scipy.interpolate import PchipInterpolator

        distances, group = np.unique(distances_km, return_inverse=True)
        times = np.bincount(group, times_s) / np.bincount(group)  # a distance printed twice takes the mean
        steps = np.diff(distances)
        neighbours = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
        gaps = np.flatnonzero((steps > _GAP_RATIO * neighbours) & (steps > 2000) & (neighbours > 0)) + 1
        self._pieces: list[Any] = [
            PchipInterpolator(x, t)
            for x, t in zip(np.split(distances, gaps), np.split(times, gaps), strict=True)
            if len(x) > 1
        ]

    def __call__(self, distance_km: Floats) -> Floats:
        times = np.full(np.shape(distance_km), np.nan)
        for piece in self._pieces:
            inside = (distance_km >= piece.x[0] - _ROUNDING_KM) & (distance_km <= piece.x[-1] + _ROUNDING_KM)
            times = np.where(inside, piece(distance_km), times)
        return times


class TurnerFormula:
    """Turner's first arrival near the antipode: [P] = 20 min 17 s - 0.0235 s (180 - Δ)², for 130-180°.

    As quoted by Dammann (1925). His [P] is today's PKPdf; the model also answers to PKP and P.
    """

    name = "turner"
    phases: tuple[str, ...] = ("PKP", "PKPdf", "P")

    def time(self, phase: str, distance_deg: ArrayLike, depth_km: ArrayLike) -> Floats:
        distance, _ = np.broadcast_arrays(np.asarray(distance_deg, float), np.asarray(depth_km, float))
        holds = (distance >= 130) & (distance <= 180) & (standard_name(phase) in self.phases)
        return np.where(holds, 1217 - 0.0235 * (180 - distance) ** 2, np.nan)

"""The mean travel-time curve through one earthquake's readings (Dammann 1925, Tables IV and VI).

Dammann drew hers by eye. Ours is a least-squares polynomial in the square root of the distance,

    t = a0 + a1 √Δ + ... + ak √Δ^k,

which bends fastest at short distances, as real curves do. It owes nothing to an Earth model or a depth.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial.legendre import legvander
from numpy.typing import ArrayLike, NDArray

from catalog.errors import QuakebookError
from catalog.values.sphere import Floats

Mask = NDArray[np.bool_]

MAD_TO_SIGMA = 1.4826
BLUNDER_SIGMAS = 4.0
SMALLEST_SIGMA_S = 0.5  # keeps exact or rounded data from making every reading a blunder
GROSS_S = 45.0  # less than a minute's error, more than a parabola in √Δ misses P or S by
SPARE_READINGS = 2
LARGEST_DEGREE = 8


def default_degree(count: int) -> int:
    """As many terms as the readings can carry, four to a term, from a parabola to a quartic."""
    return int(np.clip(count // 4 - 1, 2, 4))


def curve_basis(distance_km: Floats, degree: int, span_km: tuple[ArrayLike, ArrayLike]) -> Floats:
    """Legendre polynomials of √Δ over `span_km`, along a new last axis."""
    low, high = np.sqrt(span_km[0]), np.sqrt(span_km[1])
    scaled = 2 * (np.sqrt(distance_km) - low) / np.maximum(high - low, 1e-9) - 1
    return np.asarray(legvander(scaled, degree), dtype=np.float64)


@dataclass(frozen=True)
class MeanCurve:
    """`deviation_s` and `used` follow the readings as given; a reading that is not used is a blunder."""

    coefficients: Floats
    covariance: Floats
    span_km: tuple[float, float]
    deviation_s: Floats
    used: Mask

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    @property
    def count(self) -> int:
        return int(self.used.sum())

    @property
    def mean_deviation_s(self) -> float:
        return float(np.abs(self.deviation_s[self.used]).mean())

    @property
    def rms_deviation_s(self) -> float:
        return float(np.sqrt(np.sum(self.deviation_s[self.used] ** 2) / (self.count - 1)))

    def time(self, distance_km: ArrayLike) -> Floats:
        """NaN outside the distances of the readings: the curve is never extrapolated."""
        return self._basis(distance_km) @ self.coefficients

    def error(self, distance_km: ArrayLike) -> Floats:
        """The standard error of the curve."""
        basis = self._basis(distance_km)
        return np.asarray(np.sqrt(np.sum((basis @ self.covariance) * basis, axis=-1)))

    def tabulate(self, step_km: float = 100.0) -> pd.DataFrame:
        """distance_km, time_s and error_s at each multiple of `step_km` that the readings span."""
        if not step_km >= 1:
            raise QuakebookError("The step of the table must be at least 1 km.")
        first, last = np.ceil(self.span_km[0] / step_km), np.floor(self.span_km[1] / step_km)
        distance = np.arange(first, last + 1) * step_km
        return pd.DataFrame(
            {"distance_km": distance, "time_s": self.time(distance), "error_s": self.error(distance)}
        )

    def _basis(self, distance_km: ArrayLike) -> Floats:
        distance = np.atleast_1d(np.asarray(distance_km, dtype=np.float64))
        inside = (distance >= self.span_km[0]) & (distance <= self.span_km[1])
        return curve_basis(np.where(inside, distance, np.nan), self.degree, self.span_km)


def fit_mean_curve(
    distance_km: ArrayLike, time_s: ArrayLike, *, degree: int | None = None, keep_blunders: bool = False
) -> MeanCurve:
    """The curve through the readings, without those more than four robust sigmas from it."""
    distance, time = np.asarray(distance_km, dtype=np.float64), np.asarray(time_s, dtype=np.float64)
    order = default_degree(len(time)) if degree is None else degree
    require_readings(distance, order)
    used = np.ones(len(time), dtype=bool) if keep_blunders else _without_blunders(distance, time, order)
    require_readings(distance[used], order)
    span = float(distance[used].min()), float(distance[used].max())
    basis = curve_basis(distance, order, span)
    inverse = np.linalg.pinv(basis[used])
    coefficients = inverse @ time[used]
    deviation = time - basis @ coefficients
    variance = np.sum(deviation[used] ** 2) / (used.sum() - order - 1)
    return MeanCurve(coefficients, variance * inverse @ inverse.T, span, deviation, used)


def require_readings(distance_km: Floats, degree: int, other_unknowns: int = 0) -> None:
    if not 1 <= degree <= LARGEST_DEGREE:
        raise QuakebookError(f"The order of the curve must be from 1 to {LARGEST_DEGREE}.")
    needed = degree + 1 + other_unknowns + SPARE_READINGS
    found = len(np.unique(np.round(distance_km, 1)))
    if found < needed:
        raise QuakebookError(
            f"A curve of degree {degree} needs readings at {needed} different distances; there are {found}."
        )


def _without_blunders(distance: Floats, time: Floats, degree: int) -> Mask:
    basis = curve_basis(distance, degree, (distance.min(), distance.max()))
    deviation = _least_absolute_deviations(basis, time)
    # Such a fit passes exactly through as many readings as it has terms; they say nothing of the scatter.
    scatter = MAD_TO_SIGMA * float(np.median(np.sort(np.abs(deviation))[degree + 1 :]))
    limit = BLUNDER_SIGMAS * max(scatter, SMALLEST_SIGMA_S)
    return _without_levers(basis, time, np.abs(deviation) <= limit, limit)


def _without_levers(basis: Floats, time: Floats, used: Mask, limit_s: float) -> Mask:
    """A blunder at either end bends the curve to itself. A parabola, which cannot bend so, gives it away."""
    used = used.copy()
    while used.sum() > basis.shape[1] + SPARE_READINGS:
        orthonormal = np.linalg.qr(basis[used, :3]).Q
        deviation = time[used] - orthonormal @ (time[used] @ orthonormal)
        studentised = np.abs(deviation) / np.sqrt(np.maximum(1 - np.sum(orthonormal**2, axis=1), 1e-9))
        if studentised.max() <= max(limit_s, GROSS_S):
            break
        used[np.flatnonzero(used)[studentised.argmax()]] = False
    return used


def _least_absolute_deviations(basis: Floats, time: Floats) -> Floats:
    weight = np.ones(len(time))
    for _ in range(50):
        coefficients = np.linalg.lstsq(basis * weight[:, None], time * weight, rcond=None)[0]
        deviation = time - basis @ coefficients
        weight = np.maximum(np.abs(deviation), 0.01) ** -0.5
    return np.asarray(deviation)

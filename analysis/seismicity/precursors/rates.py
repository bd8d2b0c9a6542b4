"""Comparing the count in a window with the background before it, for shocks that come independently.

Given the total n, the count in a window that is a share q of the time is binomial(n, q). That gives the exact
tests (Przyborowski and Wilenski 1940), the interval of the rate ratio (Clopper-Pearson), and
β = (count - nq) / sqrt(nq(1 - q)) (Matthews and Reasenberg 1988).
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from catalog.values.sphere import Floats

CONFIDENCE = 0.95
FEWEST_FOR_TREND = 4


@dataclass(frozen=True)
class RateComparison:
    """`ratio` and `ratio_high` are None where the background is empty, and so puts no limit on them."""

    count: int
    background_count: int
    expected: float
    ratio: float | None
    ratio_low: float
    ratio_high: float | None
    beta: float | None
    p_rise: float
    p_quiescence: float


def rise_p(count: ArrayLike, total: ArrayLike, share: ArrayLike) -> Floats:
    """The chance of at least `count`."""
    return np.asarray(special.bdtrc(np.asarray(count) - 1, total, share), dtype=np.float64)


def quiescence_p(count: ArrayLike, total: ArrayLike, share: ArrayLike) -> Floats:
    """The chance of at most `count`."""
    return np.asarray(special.bdtr(count, total, share), dtype=np.float64)


def compare_rates(
    count: int, window_days: float, background_count: int, background_days: float
) -> RateComparison:
    total, share = count + background_count, window_days / (window_days + background_days)
    scale, tail = background_days / window_days, (1 - CONFIDENCE) / 2
    low = special.betaincinv(count, background_count + 1, tail) if count else 0.0
    high = special.betaincinv(count + 1, background_count, 1 - tail) if background_count else None
    return RateComparison(
        count=count,
        background_count=background_count,
        expected=background_count / scale,
        ratio=scale * count / background_count if background_count else None,
        ratio_low=float(scale * low / (1 - low)),
        ratio_high=None if high is None else float(scale * high / (1 - high)),
        beta=(count - total * share) / math.sqrt(total * share * (1 - share)) if total else None,
        p_rise=float(rise_p(count, total, share)),
        p_quiescence=float(quiescence_p(count, total, share)),
    )


def trend_p(days: Floats, start: float, end: float) -> float | None:
    """Laplace's test that the rate grows through an interval: the mean time lies late (Cox and Lewis 1966)."""
    if len(days) < FEWEST_FOR_TREND:
        return None
    lateness = (float(days.mean()) - start) / (end - start) - 0.5
    return float(special.ndtr(-lateness * math.sqrt(12 * len(days))))

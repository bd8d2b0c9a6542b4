"""Setting aside the points that a line cannot explain: wrong minutes, wrong phases, wrong epicentres."""

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from catalog.values.sphere import Floats

MIN_POINTS_TO_SCREEN = 6
_FALSE_ALARMS_PER_POINT = 0.001
_START_POINTS = 300
_MAD_TO_SIGMA = 1.4826


def repeated_median_line(x: Floats, y: Floats) -> tuple[float, float]:
    """Siegel's (1982) slope and intercept, which stand until half the points are wrong."""
    evenly = np.linspace(0, len(x) - 1, min(len(x), _START_POINTS)).astype(int)
    sample = np.lexsort((y, x))[evenly]
    run, rise = (np.subtract.outer(values[sample], values[sample]) for values in (x, y))
    slopes = np.sort(rise / np.where(run == 0, np.nan, run), axis=1)
    usable, rows = np.count_nonzero(run, axis=1), np.arange(len(sample))
    slope = float(np.median((slopes[rows, (usable - 1) // 2] + slopes[rows, usable // 2]) / 2))
    return slope, float(np.median(y - slope * x))


def inliers(
    x: Floats, y: Floats, sigma: Floats | None = None, least_scatter: float = 0.05
) -> NDArray[np.bool_]:
    """Which points to keep. `sigma` gives their errors, of which only the ratios matter.

    Starting from the points near the repeated-median line, a point is kept while it lies within the 99.9%
    prediction interval of the line through the kept ones. The scatter counts as at least `least_scatter`, so
    that rounding makes no outliers among exact points.
    """
    everything = np.ones(len(x), dtype=bool)
    if len(x) < MIN_POINTS_TO_SCREEN:
        return everything
    relative = np.ones(len(x)) if sigma is None else sigma / np.median(sigma)
    slope, intercept = repeated_median_line(x, y)
    miss = np.abs(y - slope * x - intercept) / relative
    # The median miss runs low in a small sample, which the line can follow closely.
    spread = _MAD_TO_SIGMA * (1 + 5 / (len(x) - 2)) * np.median(miss)
    kept = miss <= 3 * max(spread, least_scatter)
    for _ in range(30):
        if kept.sum() < 3 or np.ptp(x[kept]) == 0:
            return everything
        previous, kept = kept, _predicted(x, y, relative, kept, least_scatter)
        if np.array_equal(previous, kept):
            break
    return kept


def _predicted(
    x: Floats, y: Floats, relative: Floats, kept: NDArray[np.bool_], least_scatter: float
) -> NDArray[np.bool_]:
    weight, freedom = kept / relative**2, int(kept.sum()) - 2
    dx, dy = x - np.average(x, weights=weight), y - np.average(y, weights=weight)
    spread = np.sum(weight * dx**2)
    residual = dy - dx * np.sum(weight * dx * dy) / spread
    scatter = max(np.sqrt(np.sum(weight * residual**2) / freedom), least_scatter)
    width = scatter * np.sqrt(relative**2 + 1 / weight.sum() + dx**2 / spread)
    return np.asarray(np.abs(residual) <= stdtrit(freedom, 1 - _FALSE_ALARMS_PER_POINT / 2) * width)

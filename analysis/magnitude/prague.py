"""The Prague formula (Vaněk and others 1962): Ms = log10(A/T) + 1.66 log10 Δ + 3.3."""

import numpy as np
from numpy.typing import ArrayLike

from catalog.values.sphere import Floats

DISTANCE_RANGE_DEG = (20.0, 160.0)
PERIOD_RANGE_S = (10.0, 60.0)
DEEPEST_KM = 60.0


def prague_magnitude(amplitude_um: ArrayLike, period_s: ArrayLike, distance_deg: ArrayLike) -> Floats:
    """Ms from ground displacement, zero to peak. The caller keeps to the formula's ranges."""
    velocity = np.asarray(amplitude_um, dtype=np.float64) / np.asarray(period_s, dtype=np.float64)
    return np.asarray(np.log10(velocity) + 1.66 * np.log10(distance_deg) + 3.3)

"""Whether several independent estimates agree."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, fdtrc


@dataclass(frozen=True)
class Homogeneity:
    """`p_value` is the chance of so wide a spread if every group has the same true value."""

    groups: int
    statistic: float
    p_value: float

    @property
    def differs(self) -> bool:
        return self.p_value < 0.05


def welch_test(
    values: Sequence[float], errors: Sequence[float], degrees_of_freedom: Sequence[float]
) -> Homogeneity | None:
    """Welch's (1951) analysis of variance, which allows for errors that are unequal and themselves estimated.

    It becomes the χ² test where the errors are known. None with fewer than two groups, or an error of zero.
    """
    groups = len(values)
    if groups < 2 or not all(0 < error < math.inf for error in errors):
        return None
    weight = 1 / np.square(errors)
    chi_square = float(np.sum(weight * (np.asarray(values) - np.average(values, weights=weight)) ** 2))
    doubt = float(np.sum((1 - weight / weight.sum()) ** 2 / np.asarray(degrees_of_freedom))) / (groups**2 - 1)
    statistic = chi_square / (groups - 1) / (1 + 2 * (groups - 2) * doubt)
    tail = fdtrc(groups - 1, 1 / (3 * doubt), statistic) if doubt else chdtrc(groups - 1, chi_square)
    return Homogeneity(groups, statistic, float(tail))

"""Whether shocks favour a time of year.

Pearson's χ² compares the twelve months with their lengths. Schuster's (1897) test looks for one yearly cycle:
p = exp(-R²/n), where R is the length of the sum of unit vectors at each shock's phase in the year. Both assume
independent shocks, and use whole years only, so that no season is watched for longer than another.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from analysis.seismicity.frequency import month_numbers
from catalog.values.sphere import Floats
from catalog.values.times import DAY, YEAR

FEWEST_FOR_CYCLE = 10
FEWEST_FOR_MONTHS = 36
_MONTH_DAYS = np.array([31, 28.2425, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@dataclass(frozen=True)
class Seasonality:
    """A p is None where the shocks are too few for its test."""

    count: int
    years: int
    months_p: float | None
    cycle_p: float | None


def measure_seasonality(epochs: Floats, start_s: float, end_s: float) -> Seasonality:
    years = math.floor((end_s - start_s + 2 * DAY) / YEAR)
    epochs = epochs[(epochs >= start_s) & (epochs < start_s + years * YEAR + DAY)] if years else epochs[:0]
    count, months_p, cycle_p = len(epochs), None, None
    if count >= FEWEST_FOR_MONTHS:
        expected = count * _MONTH_DAYS / _MONTH_DAYS.sum()
        observed = np.bincount(month_numbers(epochs) % 12, minlength=12)
        months_p = float(special.chdtrc(11, ((observed - expected) ** 2 / expected).sum()))
    if count >= FEWEST_FOR_CYCLE:
        cycle_p = math.exp(-(abs(np.exp(2j * np.pi * epochs / YEAR).sum()) ** 2) / count)
    return Seasonality(count, years, months_p, cycle_p)

"""How well trial hypocentres explain the readings. Every array has one row for each trial.

A reading is one of its candidate phases with a t-distributed error, or a blunder. A station's P and S are
two such readings, or else share a wrong clock and only their difference counts.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.location.errors import BLUNDER_SPAN_S, density
from analysis.location.solver.problem import Problem
from catalog.values.sphere import KM_PER_DEGREE, Floats

BAD_CLOCK_SHARE = 0.08
PRIOR_READINGS = 3.0  # the era's scale counts as this many residuals
TIME, EAST, NORTH, DEPTH = range(4)


@dataclass
class Trials:
    latitude: Floats
    longitude: Floats
    depth_km: Floats
    time: Floats
    scale: Floats  # of the errors in seconds, by trial and family of phases
    depth_is_free: NDArray[np.bool_]

    def take(self, rows: list[int]) -> "Trials":
        return Trials(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True)
class Equations:
    """Rows of a weighted least-squares problem in origin time and km east, north and down."""

    residual: Floats
    gradient: Floats
    variance: Floats
    damping: Floats  # the t distribution's weight
    probability: Floats  # that this row is the true account of its reading


@dataclass(frozen=True)
class Fit:
    arrivals: Equations  # by candidate
    differences: Equations  # by station with a P and an S
    predicted: Floats  # by candidate; NaN where the phase does not exist
    support: Floats  # by candidate: prior times density
    log_likelihood: Floats


def evaluate(problem: Problem, trials: Trials) -> Fit:
    candidates, errors, owner = problem.candidates, problem.errors, problem.candidates.reading
    distance, azimuth = problem.paths(trials.latitude, trials.longitude)
    distance, bearing = distance[:, owner], np.radians(azimuth)
    times, slowness, dip = problem.tables.lookup_with_slopes(
        candidates.phase, distance, trials.depth_km[:, None]
    )
    exists = np.isfinite(times)
    predicted = times + problem.correction
    residual = np.where(exists, problem.time[owner] - trials.time[:, None] - predicted, 0)
    pull = np.where(exists, slowness / -KM_PER_DEGREE, 0)
    gradient = np.stack(
        [
            exists,
            pull * np.sin(bearing)[:, owner],
            pull * np.cos(bearing)[:, owner],
            np.where(exists, dip, 0),
        ],
        -1,
    )
    prior, spread = candidates.priors(distance, exists), candidates.spreads(distance, problem.era_spread_s)
    sigma = trials.scale[:, candidates.family] * spread * errors.looseness[owner]
    variance = sigma**2 + errors.fixed_variance[owner]
    height, damping = density(residual, variance)
    support = prior * height * (1 - errors.blunder_share[owner])
    evidence = candidates.total(support) + errors.blunder_density

    p_reading, s_reading = problem.clock_pairs
    p, s = candidates.first[problem.clock_pairs]
    lag, lag_variance = residual[:, s] - residual[:, p], variance[:, s] + variance[:, p]
    lag_height, lag_damping = density(lag, lag_variance)
    bad_clock = prior[:, p] * prior[:, s] * lag_height * (BAD_CLOCK_SHARE / BLUNDER_SPAN_S)
    clock_odds = bad_clock / (evidence[:, p_reading] * evidence[:, s_reading])
    good_clock = np.ones_like(evidence)
    good_clock[:, p_reading] = good_clock[:, s_reading] = 1 / (1 + clock_odds)

    log_likelihood = np.log(evidence) @ problem.weight + np.log1p(clock_odds) @ problem.weight[s_reading]
    return Fit(
        Equations(residual, gradient, variance, damping, support * (good_clock / evidence)[:, owner]),
        Equations(
            lag, gradient[:, s] - gradient[:, p], lag_variance, lag_damping, 1 - good_clock[:, s_reading]
        ),
        predicted,
        support,
        log_likelihood + _log_prior(problem, trials.scale),
    )


def expected_scale(problem: Problem, scale: Floats) -> Floats:
    """What each family's scale would be without data: the era's for P, and P's for the others."""
    expected = np.repeat(scale[:, :1], scale.shape[1], axis=1)
    expected[:, 0] = problem.era_spread_s
    return expected


def _log_prior(problem: Problem, scale: Floats) -> Floats:
    ratio = expected_scale(problem, scale) / scale
    return np.asarray(PRIOR_READINGS * (np.log(ratio) - ratio**2 / 2).sum(axis=1))

"""Climbs the likelihood from many starts at once, by iteratively reweighted Gauss-Newton steps."""

from dataclasses import replace

import numpy as np

from analysis.location.solver.likelihood import (
    DEPTH,
    EAST,
    NORTH,
    PRIOR_READINGS,
    TIME,
    Fit,
    Trials,
    evaluate,
    expected_scale,
)
from analysis.location.solver.problem import Problem
from analysis.location.solver.selection import Selection
from catalog.values import sphere
from catalog.values.sphere import Floats

_LONGEST_STEP = np.array([np.inf, 800, 800, 100])  # s, km, km, km
_RESTRAINT = np.diag([1e-8, 1e-7, 1e-7, 1e-5])  # keeps a step finite where the data leave a direction free
_FASTEST_COOLING = 0.6
_SETTLED_SCALE = 0.01


def refine(
    problem: Problem, trials: Trials, steps: int, settled_km: float, kept: Selection | None = None
) -> tuple[Trials, Fit]:
    """Moves each trial to its nearest optimum.

    The scale of the errors starts wide and shrinks with the residuals, so blunders fall away gradually.
    With `kept`, the choice of readings and phases is no longer open.
    """
    stride, previous = np.ones(len(trials.time)), np.zeros((len(trials.time), 4))
    fit = evaluate(problem, trials)
    for _ in range(steps):
        fit = kept.imposed_on(fit) if kept else fit
        step = _step(problem, trials, fit)
        # A step that undoes the last one straddles a kink in the travel times.
        turned_back = (step[:, EAST:] * previous[:, EAST:]).sum(axis=1) < 0
        stride = np.where(turned_back, stride / 2, np.minimum(stride * 1.3, 1))
        previous = step = step * stride[:, None]
        scale = _scale(problem, trials, fit)
        is_settled = (
            np.abs(step[:, EAST:]).max() < settled_km
            and np.abs(scale / trials.scale - 1).max() < _SETTLED_SCALE
        )
        trials = replace(_moved(trials, step, problem.tables.depths_km[-1]), scale=scale)
        fit = evaluate(problem, trials)
        if is_settled:
            break
    return trials, fit


def _step(problem: Problem, trials: Trials, fit: Fit) -> Floats:
    normal, pull = np.tile(_RESTRAINT, (len(trials.time), 1, 1)), np.zeros((len(trials.time), 4, 1))
    for rows, readings in (
        (fit.arrivals, problem.candidates.reading),
        (fit.differences, problem.clock_pairs[1]),
    ):
        weight = problem.weight[readings] * rows.probability * rows.damping / rows.variance
        weighted = (rows.gradient * weight[..., None]).swapaxes(1, 2)
        normal += weighted @ rows.gradient
        pull += weighted @ rows.residual[..., None]
    step = np.linalg.solve(normal, pull)[..., 0]
    wanted = trials.depth_km + np.clip(step[:, DEPTH], -_LONGEST_STEP[DEPTH], _LONGEST_STEP[DEPTH])
    sinking = (np.clip(wanted, 0, problem.tables.depths_km[-1]) - trials.depth_km) * trials.depth_is_free
    # With the change of depth settled, the other three follow from it.
    rest = pull[:, :DEPTH] - normal[:, :DEPTH, DEPTH:] * sinking[:, None, None]
    step = np.column_stack([np.linalg.solve(normal[:, :DEPTH, :DEPTH], rest)[..., 0], sinking])
    return np.asarray(step / np.maximum(np.abs(step / _LONGEST_STEP).max(axis=1, keepdims=True), 1))


def _moved(trials: Trials, step: Floats, deepest_km: float) -> Trials:
    bearing = np.degrees(np.arctan2(step[:, EAST], step[:, NORTH]))
    arc = np.hypot(step[:, EAST], step[:, NORTH]) / sphere.KM_PER_DEGREE
    latitude, longitude = sphere.destination(trials.latitude, trials.longitude, bearing, arc)
    depth = np.clip(trials.depth_km + step[:, DEPTH], 0, deepest_km)
    return replace(
        trials, latitude=latitude, longitude=longitude, depth_km=depth, time=trials.time + step[:, TIME]
    )


def _scale(problem: Problem, trials: Trials, fit: Fit) -> Floats:
    """Each family's scale from its residuals, allowing for the fitted unknowns and for rounding."""
    rows, candidates = fit.arrivals, problem.candidates
    membership = np.eye(trials.scale.shape[1])[candidates.family]
    unrounded = 1 - problem.errors.fixed_variance[candidates.reading] / rows.variance
    weight = problem.weight[candidates.reading] * rows.probability * unrounded**2
    squares = (weight * rows.damping * rows.residual**2 / rows.variance) @ membership * trials.scale**2
    count = rows.probability @ problem.share[candidates.reading]
    freedom = np.maximum(1 - (3 + trials.depth_is_free) / np.maximum(count, 1), 0)[:, None]
    prior = PRIOR_READINGS * expected_scale(problem, trials.scale) ** 2
    scale = np.sqrt((squares + prior) / (weight @ membership * freedom + PRIOR_READINGS))
    return np.asarray(np.maximum(scale, _FASTEST_COOLING * trials.scale))

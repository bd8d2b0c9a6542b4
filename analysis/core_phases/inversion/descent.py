"""Downhill steps on the L1 misfit: for W alone, which is linear, and for all unknowns together."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from analysis.core_phases.inputs import Floats
from analysis.core_phases.inversion.synthetics import Problem, Solution, Spectra, Traces

_DIFFERENCE_STEP = 0.004
_RECORDS_AT_ONCE = 16  # keeps the Jacobian in the processor's cache, however many records there are
_STEP_LENGTHS = (0.1, 0.4, 1.0, 2.0, 4.0)
_CONVERGED = 5e-5


def least_squares_waveform(problem: Problem, responses: Spectra, target: Traces, length: int) -> Floats:
    """The W of `length` samples that best explains `target`. Its normal matrix is Toeplitz."""
    autocorrelation = fft.irfft((np.abs(responses) ** 2).sum(axis=0, dtype=np.float64), problem.sample_count)
    correlation = fft.irfft((responses.conj() * fft.rfft(target)).sum(axis=0), problem.sample_count)
    samples = np.arange(length)
    normal = autocorrelation[np.abs(samples[:, None] - samples)] + 1e-3 * autocorrelation[0] * np.eye(length)
    waveform = np.zeros(problem.waveform_length)
    waveform[:length] = np.linalg.solve(normal, correlation[:length])
    return waveform


def improve_waveform(problem: Problem, solution: Solution, length: int) -> Solution:
    """Fit the first `length` samples of W to the clipped residuals, which is a descent step in L1."""
    responses = problem.responses(solution.values)
    residuals = problem.data - problem.traces(responses * problem.spectrum(solution.waveform))
    typical = np.abs(residuals).sum() / problem.mask.sum()
    step = least_squares_waveform(problem, responses, np.clip(residuals, -typical, typical), length)
    change = problem.traces(responses * problem.spectrum(step))
    best = min((0.0, 0.5, 1.0, 2.0, 4.0, 8.0), key=lambda size: np.abs(residuals - size * change).sum())
    return Solution(solution.values, solution.waveform + best * step)


@dataclass(frozen=True, eq=False)
class NormalEquations:
    """Weighted normal equations with each record's own unknowns eliminated, so that the cost is linear in
    the number of records. The common unknowns are the shared columns, then the samples of W."""

    own_inverse: Floats  # (record, own, own)
    coupling: Floats  # (record, own, common): how the own unknowns follow the common ones
    own_step: Floats  # (record, own), with the common unknowns held
    common: Floats
    common_gradient: Floats


def normal_equations(
    problem: Problem, solution: Solution, weights: Floats, damping: float
) -> NormalEquations:
    """`damping` is added to the diagonal: it is the inverse variance of a prior on every unknown."""
    own_count = int((~problem.is_shared).sum())
    own, common = slice(own_count), slice(own_count, -1)
    size = len(problem.is_shared) - own_count + problem.waveform_length
    reduced = np.zeros((size, size + 1))
    inverses, solved = [], []
    for first in range(0, len(weights), _RECORDS_AT_ONCE):
        rows = slice(first, first + _RECORDS_AT_ONCE)
        columns = _jacobian_and_residuals(
            problem.rows(rows), Solution(solution.values[rows], solution.waveform)
        )
        columns *= np.sqrt(weights[rows])[:, None]
        products = columns @ columns.transpose(0, 2, 1)
        inverses.append(np.linalg.inv(products[:, own, own] + damping * np.eye(own_count)))
        solved.append(inverses[-1] @ products[:, own, own_count:])
        reduced += (products[:, common, own_count:] - products[:, common, own] @ solved[-1]).sum(axis=0)
    followers = np.concatenate(solved)
    matrix = reduced[:, :-1] + damping * np.eye(size)
    return NormalEquations(
        np.concatenate(inverses), followers[..., :-1], followers[..., -1], matrix, reduced[:, -1]
    )


def _jacobian_and_residuals(problem: Problem, solution: Solution) -> Floats:
    """As (record, each column then each sample of W then the residual, time)."""
    values, length = solution.values, problem.waveform_length
    count, width = values.shape
    nudges = _DIFFERENCE_STEP * np.concatenate([np.eye(width), -np.eye(width), np.zeros((1, width))])
    repeated = problem.rows(np.tile(np.arange(count), len(nudges)))
    nudged = Solution((values + nudges[:, None]).reshape(-1, width), solution.waveform)
    traces = repeated.synthetics(nudged).reshape(len(nudges), count, -1).transpose(1, 0, 2)

    columns = np.empty((count, width + length + 1, problem.sample_count))
    columns[:, :width] = (traces[:, :width] - traces[:, width:-1]) / (2 * _DIFFERENCE_STEP)
    impulse = fft.irfft(problem.responses(values), problem.sample_count)
    wrapped = np.concatenate([impulse[:, 1 - length :], impulse], axis=1)
    columns[:, width:-1] = sliding_window_view(wrapped, problem.sample_count, axis=1)[:, ::-1]
    columns[:, -1] = problem.data - traces[:, -1]
    return columns


def polish(problem: Problem, solution: Solution, iterations: int) -> Solution:
    """Gauss-Newton steps, reweighted for L1, along the valleys that single moves descend slowly."""
    misfit = problem.misfits(solution).sum()
    for _ in range(iterations):
        trials = _newton_trials(problem, solution)
        misfits = [problem.misfits(trial).sum() for trial in trials]
        gain = misfit - min(misfits)
        if gain > 0:
            solution, misfit = trials[int(np.argmin(misfits))], min(misfits)
        if gain < _CONVERGED * misfit:
            break
    return solution


def _newton_trials(problem: Problem, solution: Solution) -> list[Solution]:
    residuals = np.abs(problem.data - problem.synthetics(solution))
    typical = float(residuals.sum() / problem.mask.sum()) + 1e-9
    weights = problem.mask * typical / np.maximum(residuals, 0.2 * typical)
    equations = normal_equations(problem, solution, weights.astype(np.float64), damping=10 * typical**2)
    common = np.linalg.solve(equations.common, equations.common_gradient)
    own = equations.own_step - equations.coupling @ common
    shared, waveform = np.split(common, [problem.is_shared.sum()])
    step = np.hstack([own, np.tile(shared, (len(own), 1))])
    return [
        Solution(
            np.clip(solution.values + length * step, problem.lower, problem.upper),
            solution.waveform + length * waveform,
        )
        for length in _STEP_LENGTHS
    ]

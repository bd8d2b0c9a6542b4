"""Annealing again the records that may have skipped a cycle, from several starts."""

import numpy as np

from analysis.core_phases.inputs import Floats
from analysis.core_phases.inversion.annealing import Walker, anneal_records
from analysis.core_phases.inversion.synthetics import AB, DF, GAIN, SHIFT, Indices, Problem, Solution

# Turning a record over, or calling DF the pulse that lies where the other records have BC, can mimic the
# ordinary reading. Either is accepted only if it cuts the misfit to this share.
STRONG_EVIDENCE = 0.8

# Each start's polarity, whether BC is kept within a cycle of the array's, and the scatter of DF and AB in periods.
_STARTS = np.array(
    [(1, 0, 0), (1, 0, 0.3), (1, 0, 0.3), (1, 1, 0), (1, 1, 0.3), (1, 1, 0.3), (-1, 0, 0), (-1, 0, 0.3)]
)
_TEMPERATURES = 40
_RECORDS_AT_ONCE = 48  # so that their trials fit in the processor's cache


def reanneal(problem: Problem, solution: Solution, random: np.random.Generator) -> Solution:
    """Keep, for each suspect, the best of its present unknowns and of the new trials."""
    suspects, typical = _suspects(problem, solution), np.median(solution.values, axis=0)
    mended = solution.values.copy()
    for first in range(0, len(suspects), _RECORDS_AT_ONCE):
        rows = suspects[first : first + _RECORDS_AT_ONCE]
        mended[rows] = _best_trials(
            problem.rows(rows), Solution(mended[rows], solution.waveform), typical, random
        )
    return Solution(mended, solution.waveform)


def _best_trials(chosen: Problem, solution: Solution, typical: Floats, random: np.random.Generator) -> Floats:
    current = Walker(chosen, solution)
    trials = _trials(chosen, typical, solution.waveform, random)
    values = np.vstack([current.values, trials.values]).reshape(-1, *current.values.shape)
    misfits = np.append(current.misfits, trials.misfits).reshape(values.shape[:2])

    df_shifts = chosen.starts_s[:, 0, 0] - chosen.starts_s[:, 0, 1] + values[..., SHIFT] + values[..., DF]
    bc_is_apart = np.abs(values[..., SHIFT] - typical[SHIFT]) > chosen.period_s
    is_swapped = bc_is_apart & (np.abs(df_shifts - typical[SHIFT]) < chosen.period_s)
    best = (misfits / np.where(is_swapped | (values[..., GAIN] < 0), STRONG_EVIDENCE, 1.0)).argmin(axis=0)
    return np.where(best[:, None] > 0, values[best, np.arange(len(best))], solution.values)


def _suspects(problem: Problem, solution: Solution) -> Indices:
    """Records that may have skipped a cycle: a time stands apart from the others', or the fit is poor."""
    times = solution.values[:, [SHIFT, DF, AB]]
    apart = (np.abs(times - np.median(times, axis=0)) > 0.4 * problem.period_s).any(axis=1)
    misfits = problem.misfits(solution) / problem.mask.sum(axis=1)
    return np.flatnonzero(apart | (misfits >= np.quantile(misfits, 0.75)))


def _trials(problem: Problem, typical: Floats, waveform: Floats, random: np.random.Generator) -> Walker:
    """Every start of every record, annealed side by side as the rows of one problem."""
    count = len(problem.data)
    copies = problem.rows(np.tile(np.arange(count), len(_STARTS)))
    polarity, is_kept_near, scatter = np.repeat(_STARTS, count, axis=0).T
    near = is_kept_near > 0
    copies.lower[near, SHIFT] = np.maximum(copies.lower[near, SHIFT], typical[SHIFT] - problem.period_s)
    copies.upper[near, SHIFT] = np.minimum(copies.upper[near, SHIFT], typical[SHIFT] + problem.period_s)
    values = np.tile(typical, (len(polarity), 1))
    values[:, GAIN] = polarity
    values[:, [DF, AB]] += random.normal(0, scatter * problem.period_s, (2, len(values))).T
    walker = Walker(copies, Solution(np.clip(values, copies.lower, copies.upper), waveform))
    for column in (SHIFT, AB, DF):
        walker.scan(column)
    return anneal_records(copies, walker.solution, random, _TEMPERATURES)

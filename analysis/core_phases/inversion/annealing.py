"""Simulated annealing of the L1 misfit, after Garcia and Chevrot.

The temperature falls as T(k) = γ^k T(0). Steps are drawn from a Cauchy law whose width shrinks as
(E(k) / E(0))^β, with E(0) the misfit of no synthetic at all. Given W and the shared ratios the records are
independent, so one array operation tries a step on every record, and each accepts or refuses its own.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from analysis.core_phases.inputs import Floats
from analysis.core_phases.inversion.descent import improve_waveform
from analysis.core_phases.inversion.synthetics import (
    AB,
    AB_RATIO,
    DF,
    DF_RATIO,
    GAIN,
    SHIFT,
    T_STAR,
    Problem,
    Solution,
)

COOLING = 0.9  # γ
STEP_EXPONENT = 1.0  # β
FIRST_TEMPERATURE = 0.02  # as a share of E(0)


@dataclass(frozen=True, eq=False)
class Move:
    """A direction in the table of unknowns, as long as the widest step along it."""

    direction: Floats
    is_shared: bool


class Walker:
    """A solution on its way, with its misfits."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem = problem
        self.restart(solution)

    def restart(self, solution: Solution) -> None:
        self.values, self._waveform = solution.values.copy(), solution.waveform
        self._spectrum = self.problem.spectrum(solution.waveform)
        self.misfits, self.values[:, GAIN] = self.problem.scaled_misfits(self.values, self._spectrum)

    @property
    def solution(self) -> Solution:
        return Solution(self.values.copy(), self._waveform)

    def offer(self, values: Floats, tolerance: Floats | float = 0.0, together: bool = False) -> None:
        """Take each row, or all rows together, if it is within bounds and worse by less than `tolerance`."""
        within = np.clip(values, self.problem.lower, self.problem.upper)
        misfits, gains = self.problem.scaled_misfits(within, self._spectrum)
        worse = np.where((within == values).all(axis=1), misfits - self.misfits, np.inf)
        taken: NDArray[np.bool_] = (
            np.full(len(worse), worse.sum() < tolerance) if together else worse < tolerance
        )
        within[:, GAIN] = gains
        self.values[taken], self.misfits[taken] = within[taken], misfits[taken]

    def scan(self, column: int) -> None:
        """Try a time over its whole range, at eight points a period."""
        low, high = self.problem.lower[:, column].min(), self.problem.upper[:, column].max()
        for time in np.arange(low, high, self.problem.period_s / 8):
            values = self.values.copy()
            values[:, column] = time
            self.offer(values, together=bool(self.problem.is_shared[column]))

    def step(self, move: Move, temperature: float, random: np.random.Generator) -> None:
        """One Metropolis step; `temperature` is a share of a record's E(0)."""
        now, empty = self.misfits, self.problem.empty_misfits
        if move.is_shared:
            now, empty = now.mean(keepdims=True), empty.mean(keepdims=True)
        lengths = random.standard_cauchy(len(now)) * (now / empty) ** STEP_EXPONENT
        tolerance = temperature * empty * random.standard_exponential(len(now))
        self.offer(self.values + lengths[:, None] * move.direction, tolerance, move.is_shared)


def _moves(problem: Problem) -> list[Move]:
    def move(widths: Mapping[int, float]) -> Move:
        direction = np.zeros(len(problem.is_shared))
        direction[list(widths)] = list(widths.values())
        is_shared = bool(problem.is_shared[list(widths)].any())
        return Move(direction / np.sqrt(len(problem.data)) if is_shared else direction, is_shared)

    time = problem.period_s / 2
    return [
        move({SHIFT: time / 2}),
        move({SHIFT: time, DF: -time, AB: -time}),  # BC alone
        move({DF: time}),
        move({AB: time}),
        move({T_STAR: time}),
        move({DF_RATIO: 0.5}),
        move({AB_RATIO: 0.5}),
        *(move({column: 0.5}) for column in problem.depth_columns),
        *(move({column + 1: time}) for column in problem.depth_columns),
    ]


def anneal(
    problem: Problem,
    solution: Solution,
    random: np.random.Generator,
    waveform_lengths: list[int],
    sweeps: int = 2,
) -> tuple[Solution, list[float]]:
    """Cool everything, one temperature for each length of W. Also gives E / E(0) at each temperature."""
    walker, moves, history = Walker(problem, solution), _moves(problem), []
    for k, length in enumerate(waveform_lengths):
        for move in moves * sweeps:
            walker.step(move, FIRST_TEMPERATURE * COOLING**k, random)
        walker.restart(improve_waveform(problem, walker.solution, length))
        history.append(float(walker.misfits.sum() / problem.empty_misfits.sum()))
    return walker.solution, history


def anneal_records(problem: Problem, solution: Solution, random: np.random.Generator, steps: int) -> Walker:
    """Cool each record's own unknowns, with W and the shared ones held."""
    walker = Walker(problem, solution)
    moves = [move for move in _moves(problem) if not move.is_shared]
    for k in range(steps):
        for move in moves:
            walker.step(move, FIRST_TEMPERATURE * COOLING**k, random)
    return walker

"""The core-phase annealer against scipy's dual_annealing, and its growth with the number of records.

    python benchmarks/pkp_speed.py

Both minimise the same function from the same start. Times are CPU seconds of one process.
"""

import sys
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.optimize import dual_annealing

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from analysis.core_phases.inversion.search import invert, starting_point
from analysis.core_phases.inversion.synthetics import GAIN, Solution
from support.pkp_inversion import problem_of
from support.pkp_synthetics import make_array

BUDGET = 40  # dual_annealing is stopped at this many times our own time
SEEDS = range(3)
SIZES = (16, 32, 64, 128, 256)


class FinishedError(Exception):
    pass


def timed_run(problem, seed):
    started = time.process_time()
    run = invert(problem, np.random.SeedSequence(seed))
    return run, time.process_time() - started


def race(problem, seed, target, budget_s):
    """The peer's lowest misfit, as (seconds, misfit) at each improvement, until it reaches the target."""
    start = starting_point(problem, np.random.default_rng(np.random.SeedSequence(seed)))
    own, shared, count = ~problem.is_shared, problem.is_shared, len(problem.data)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[:, GAIN], upper[:, GAIN] = 0, 3

    def pack(values, waveform):
        return np.concatenate([values[:, own].ravel(), values[0, shared], waveform])

    def misfit(vector):
        values = np.empty_like(lower)
        values[:, own] = vector[: count * own.sum()].reshape(count, -1)
        values[:, shared] = vector[count * own.sum() : -problem.waveform_length]
        value = problem.misfits(Solution(values, vector[-problem.waveform_length :])).sum() / empty
        elapsed = time.process_time() - started
        if not record or value < record[-1][1]:
            record.append((elapsed, value))
        if value <= target or elapsed > budget_s:
            raise FinishedError
        return value

    limit, empty, record = np.full(problem.waveform_length, 1.5), problem.empty_misfits.sum(), []
    low, high = pack(lower, -limit), pack(upper, limit)
    first = np.clip(pack(start.values, start.waveform), low, high)
    # The default difference step is below the resolution of single precision; this one served it best.
    local = {"method": "L-BFGS-B", "bounds": list(zip(low, high, strict=True)), "options": {"eps": 1e-4}}
    started = time.process_time()
    with suppress(FinishedError):
        dual_annealing(misfit, local["bounds"], maxiter=10**6, minimizer_kwargs=local, seed=seed, x0=first)
    return record, time.process_time() - started


def main():
    problem = problem_of(make_array(0, 6, 146.0, 151.0), duration_s=5.0)
    print("seed   ours s  misfit   dual_annealing: misfit at 10x   stopped at s  misfit  ratio")
    for seed in SEEDS:
        run, ours_s = timed_run(problem, seed)
        record, theirs_s = race(problem, seed, run.misfit, BUDGET * ours_s)
        at_ten = min(value for elapsed, value in record if elapsed <= 10 * ours_s)
        ratio = f"{'>' if record[-1][1] > run.misfit else ''}{theirs_s / ours_s:.0f}"
        print(
            f"{seed:4} {ours_s:8.2f} {run.misfit:7.4f} {at_ten:31.4f} {theirs_s:14.1f} {record[-1][1]:7.4f} {ratio:>6}"
        )
    print("\nrecords  s per run  ms per record")
    for count in SIZES:
        problem = problem_of(make_array(0, count))
        seconds = min(timed_run(problem, 0)[1] for _ in range(2))
        print(f"{count:7} {seconds:10.2f} {1000 * seconds / count:14.0f}")


if __name__ == "__main__":
    main()

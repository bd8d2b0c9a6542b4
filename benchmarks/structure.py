"""How often the structure methods' errors cover a seeded truth, and ray tracing's speed beside TauP.

Run: python benchmarks/structure.py [lines] [segments] [rays]
"""

import sys
import time

import numpy as np
import pandas as pd
from scipy import stats

from analysis.structure.bockel import BOCKEL_LINES
from analysis.structure.rays import DAMMANN_EARTHS, first_rays
from analysis.structure.regional import fit_regional_lines, fit_two_segments

PICKS = {"Pg": 27, "Sg": 16, "Pn": 36, "Sn": 18}


def lines(trials: int = 1000) -> None:
    """Bockel's counts of picks from 50 to 700 km, with errors of 10 km and 1 s."""
    for method in ("major-axis", "york"):
        random, scores = np.random.default_rng(1972), []
        for _ in range(trials):
            for phase, count in PICKS.items():
                truth, km = BOCKEL_LINES[phase], random.uniform(50, 700, count)
                noisy = {"distance_km": random.normal(km, 10), "time_s": random.normal(truth.time(km), 1)}
                line = fit_regional_lines(pd.DataFrame(noisy).assign(phase=phase), method).line(phase)
                score = (line.velocity - truth.velocity_km_s) / line.velocity_error
                scores.append(
                    (abs(score) < 1, abs(score) < stats.t.ppf(0.975, line.degrees_of_freedom), score)
                )
        one, wide, bias = np.mean(scores, axis=0)
        print(f"{method}: {one:.1%} within 1 sd, {wide:.1%} within the 95% interval, bias {bias:+.2f} sd")


def segments(trials: int = 100) -> None:
    """47 picks up to 950 km and 20 beyond, from x/7.81 + 4.9 and x/8.22 + 9.5."""
    for noise_s in (0.1, 0.5, 1.9):
        for as_published in (False, True):
            random, rows = np.random.default_rng(1972), []
            for _ in range(trials):
                km = np.concatenate(
                    [random.uniform(*x) for x in ((100, 700, 36), (700, 950, 11), (950, 1450, 20))]
                )
                times = random.normal(np.minimum(km / 7.81 + 4.9, km / 8.22 + 9.5), noise_s)
                fit = fit_two_segments(km, times, as_published=as_published)
                near, far = fit.near.line, fit.far.line
                low, high = fit.crossover_range_km or (np.nan, np.nan)
                covered = (
                    abs(near.velocity - 7.81) < near.velocity_error,
                    abs(far.velocity - 8.22) < far.velocity_error,
                    low < 720.3 < high,
                )
                rows.append((near.velocity, far.velocity, fit.crossover_km or np.nan, *covered))
            medians, rates = np.nanmedian(rows, axis=0)[:3], np.mean(rows, axis=0)[3:]
            print(
                f"noise {noise_s} s, as published {as_published}: medians {medians.round(2)}, covered {rates}"
            )


def rays() -> None:
    """First arrivals with their angles, from a new depth each round. TauP traces ak135, a model of more layers."""
    from obspy.taup import TauPyModel

    peer, earth, degrees = TauPyModel("ak135"), DAMMANN_EARTHS["dammann-power"], np.linspace(5, 95, 50)
    costs = []
    for trace in (
        lambda depth: first_rays(earth, degrees, depth),
        lambda depth: [peer.get_travel_times(depth, each, ["P"]) for each in degrees],
    ):
        start = time.process_time()
        for depth in (11.0, 101.0, 301.0):
            trace(depth)
        costs.append((time.process_time() - start) / 3)
    print(
        f"50 rays: {1000 * costs[0]:.0f} ms; TauP {1000 * costs[1]:.0f} ms; ratio {costs[1] / costs[0]:.0f}"
    )


if __name__ == "__main__":
    for study in (lines, segments, rays):
        if study.__name__ in sys.argv[1:] or not sys.argv[1:]:
            study()

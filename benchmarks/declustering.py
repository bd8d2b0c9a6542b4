"""Gardner-Knopoff declustering and the b-value beside SeismoStats, on one seeded catalogue.

SeismoStats is AGPL and no dependency of ours: `pip install seismostats` in an environment of its own.

    python benchmarks/declustering.py [--events 100000]
"""

import argparse
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from seismostats import analysis as peer

from analysis.seismicity import b_value_stability, decluster, estimate_b_value, maximum_curvature

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import seismicity as synthetic

TARGET = 50
YEARS, RADIUS_KM = 40, 1500.0


def make_catalogue(events: int) -> pd.DataFrame:
    """About half are aftershocks. Magnitudes are not rounded, so no tie leaves the order of claims open."""
    rng = np.random.default_rng(1974)
    parents = synthetic.independent(rng, 0.6 * events / YEARS, -YEARS * synthetic.YEAR, RADIUS_KM)
    shocks = synthetic.as_frame(synthetic.with_aftershocks(rng, parents)).head(events)
    return shocks.assign(time=pd.to_datetime(shocks["epoch_s"], unit="s"))


def compare_declustering(shocks: pd.DataFrame) -> None:
    start = time.process_time()
    ours = decluster(shocks).is_main_shock
    middle = time.process_time()
    theirs = peer.GardnerKnopoffType1(peer.GardnerKnopoffWindow())(shocks.copy())
    ours_s, theirs_s = middle - start, time.process_time() - middle
    print(f"{len(shocks):,} events; main shocks: {ours.sum():,} here, {theirs.sum():,} in SeismoStats")
    print(f"events classed differently: {(ours != theirs).sum()}")
    print(
        f"CPU: {ours_s:.2f} s against {theirs_s:.1f} s, {theirs_s / ours_s:.0f} times as fast (target {TARGET})"
    )


def compare_b_value(shocks: pd.DataFrame) -> None:
    sizes = np.round(shocks["magnitude"].to_numpy(), 1)
    level = maximum_curvature(sizes)
    fit = estimate_b_value(sizes, level)
    b, error = peer.estimate_b(sizes, level, 0.1, return_std=True)
    print(
        f"completeness by curvature: {level:g} here, {peer.estimate_mc_maxc(sizes, 0.1)[0]:g} in SeismoStats"
    )
    print(f"by stability: {b_value_stability(sizes)} here, {peer.estimate_mc_b_stability(sizes, 0.1)[0]}")
    print(f"b: {fit.b:.6f} ± {fit.b_error:.6f} here, {b:.6f} ± {error:.6f}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=100_000)
    catalogue = make_catalogue(parser.parse_args().events)
    compare_declustering(catalogue)
    compare_b_value(catalogue)

"""Travel-time tables and the locator beside ObsPy's TauP: agreement and CPU time.

python benchmarks/traveltimes.py [--queries 3000] [--model ak135]
"""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from obspy.taup import TauPyModel

from analysis.location import Location, locate
from analysis.traveltimes import earth_model
from analysis.traveltimes.phases import RECIPES

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import arrivals as synthetic

LOOKUP_TARGET, LOCATE_TARGET, AGREEMENT_TARGET = 10_000, 10, 0.99
TOLERANCE_S = 0.05
# TauP has no name for the crustal phases as IASPEI defines them, nor for one side of the PKP caustic.
PHASES = [phase for phase, recipe in RECIPES.items() if not (recipe.layer or recipe.side)]


def cpu_s(work: Callable[[], object], repeats: int = 3) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return min(once() for _ in range(repeats))


def compare_times(name: str, queries: int) -> bool:
    """Half the depths lie in the top 90 km and a third of the distances within 20°, where curves bend most."""
    model, peer, rng = earth_model(name), TauPyModel(name), np.random.default_rng(135)
    errors: list[float] = []
    while len(errors) < queries:
        depth = 700 * rng.random() ** 3
        for phase in rng.choice(PHASES, 20).tolist():
            distance, recipe = 180 * rng.random() ** 2, RECIPES[phase]
            if distance > recipe.reach_deg or ("m" in phase and depth > peer.model.moho_depth):
                continue
            arrivals = peer.get_travel_times(depth, distance, recipe.rays)
            theirs = min((each.time for each in arrivals if each.purist_distance <= 180), default=np.nan)
            ours = float(model.time(phase, distance, depth))
            if np.isfinite(theirs) or np.isfinite(ours):
                errors.append(np.nan_to_num(abs(ours - theirs), nan=np.inf))
    share = float(np.mean(np.array(errors) <= TOLERANCE_S))
    median, rare = np.quantile(errors, [0.5, 0.99], method="higher")
    print(
        f"{name}: {share:.2%} of {len(errors):,} times within {TOLERANCE_S} s (target {AGREEMENT_TARGET:.0%})"
    )
    print(
        f"  median {median:.4f} s, 99th percentile {rare:.3f} s, found by only one: {np.isinf(errors).sum()}"
    )
    return share >= AGREEMENT_TARGET


def compare_lookup() -> bool:
    model, rng = earth_model(), np.random.default_rng(1)
    distances, depths = rng.uniform(0, 95, 200_000), rng.uniform(0, 700, 200_000)
    peer = TauPyModel("ak135", cache=False)
    ours = cpu_s(lambda: model.time("P", distances, depths)) / len(distances)
    theirs = (
        cpu_s(lambda: [peer.get_travel_times(depths[i], distances[i], ["p", "P"]) for i in range(30)]) / 30
    )
    print(f"lookup: {ours * 1e9:.0f} ns a value against {theirs * 1e3:.1f} ms")
    print(f"  {theirs / ours:,.0f} times as fast (target {LOOKUP_TARGET:,})")
    return theirs / ours >= LOOKUP_TARGET


def compare_locating() -> bool:
    rng, source = np.random.default_rng(2), synthetic.Source(36, 105, epoch_s=synthetic.IN_1925)
    readings = synthetic.arrivals(source, synthetic.around(source, 100, 5, 95, rng), noise_s=2, rng=rng)
    readings = [synthetic.late(each, rng.uniform(-200, 200) * (rng.random() < 0.2)) for each in readings]
    found, peer = locate(readings), TauPyModel("ak135")
    assert isinstance(found, Location)
    ours = cpu_s(lambda: locate(readings))
    theirs = (
        cpu_s(lambda: [peer.get_travel_times(15, degrees, ["ttall"]) for degrees in range(10, 100, 20)]) / 5
    )
    print(f"locating {len(readings)} readings ({source.miss_km(found):.0f} km off): {ours * 1e3:.0f} ms")
    print(f"  {ours / theirs:.2f} ttall calls of {theirs * 1e3:.0f} ms (target at most {LOCATE_TARGET})")
    return ours / theirs <= LOCATE_TARGET


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--queries", type=int, default=3000)
    parser.add_argument("--model", default="ak135")
    chosen = parser.parse_args()
    sys.exit(not all([compare_lookup(), compare_locating(), compare_times(chosen.model, chosen.queries)]))

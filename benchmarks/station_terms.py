"""Station terms: the cost beside a general sparse solver, and the bias on Dorbath's sample.

Run: python benchmarks/station_terms.py
"""

import time

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import lsqr

from analysis.station_terms import solve_station_terms

STATIONS = 3000


def residuals(count: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    station, distance = random.integers(STATIONS, size=count), random.uniform(0, 100, count)
    residual = random.normal(0, 0.7, STATIONS)[station] + np.sin(distance / 9) + random.normal(0, 1, count)
    return pd.DataFrame({"station": station, "distance_deg": distance, "residual_s": residual})


def by_lsqr(data: pd.DataFrame) -> None:
    """The bare least-squares problem: no outliers, variances or errors."""
    rows = np.tile(np.arange(len(data)), 2)
    columns = np.concatenate([data["station"], STATIONS + data["distance_deg"].astype(int)])
    lsqr(sparse.csr_array((np.ones(len(rows)), (rows, columns))), data["residual_s"].to_numpy())


def cpu_seconds(method, data: pd.DataFrame) -> float:
    start = time.process_time()
    method(data)
    return time.process_time() - start


def far_biases(seed: int) -> tuple[float, float]:
    """Of the plain mean and of the joint solution, where 20 of 138 stations, 0.8 s late, give 62%."""
    random = np.random.default_rng(seed)
    station = np.concatenate(
        [random.integers(20, size=1240), random.integers(20, 138, size=760), random.integers(138, size=8000)]
    )
    distance = np.concatenate([random.uniform(160, 180, 2000), random.uniform(110, 137, 8000)])
    residual = 0.8 * (station < 20) + random.normal(0, 0.7, len(station))
    data = pd.DataFrame({"station": station, "distance_deg": distance, "residual_s": residual})
    far = solve_station_terms(data).distances.query("from_deg >= 160")
    return far["mean_residual_s"].mean(), far["correction_s"].mean()


def main() -> None:
    for count in (100_000, 1_000_000):
        data = residuals(count)
        ours, peer = cpu_seconds(solve_station_terms, data), cpu_seconds(by_lsqr, data)
        print(f"{count:>9,} residuals: {ours:.2f} s; LSQR {peer:.2f} s; ratio {ours / peer:.1f}")
    plain, joint = np.array([far_biases(seed) for seed in range(20)]).T
    print(
        f"Bias beyond 160°, over 20 seeds: plain mean {plain.mean():.3f} s; joint {joint.mean():.3f} s",
        end="",
    )
    print(f" (worst {np.abs(joint).max():.3f} s)")


if __name__ == "__main__":
    main()

"""A seeded ISF bulletin of any size with its stations, for the benchmarks.

Arrivals are ak135 times on geocentric latitudes plus Gaussian noise, so the events can be located again.
Sizes follow Gutenberg-Richter with b = 1, and the events come in time order.

    python benchmarks/synthetic.py 1000000 FOLDER
"""

import argparse
import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from analysis.traveltimes import earth_model
from catalog.values import format_time, parse_time, sphere
from importers.agency.isf.layout import MAGNITUDE_HEADER, ORIGIN_HEADER, PHASE_HEADER

STATION_COUNT = 600
READINGS_PER_EVENT = 50
NOISE_S = {"P": 0.5, "S": 1.5}
FARTHEST_DEG = 90
FIRST_ORIGIN = parse_time("1964-01-01")
MEAN_INTERVAL_S = 86_400


@dataclass(frozen=True)
class SyntheticFiles:
    isf: Path
    stations: Path
    events: int
    readings: int


class _World:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.model = earth_model("ak135")
        self.codes = [f"S{number:04}" for number in range(STATION_COUNT)]
        self.latitudes, self.longitudes = self.points(STATION_COUNT)

    def points(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        """Evenly over the sphere."""
        latitudes = np.degrees(np.arcsin(self.random.uniform(-1, 1, count)))
        return latitudes.round(4), self.random.uniform(-180, 180, count).round(4)

    def event(self, number: int, time: float, first_arrival_id: int, readings: int) -> Iterator[str]:
        (latitude,), (longitude,) = self.points(1)
        depth = round(min(2 + self.random.exponential(25), 600), 1)
        magnitude = min(4 + self.random.exponential(1 / np.log(10)), 9)
        date, clock = _date_and_clock(time)
        yield f"Event {number:>8} Synthetic"
        yield ORIGIN_HEADER
        place = f"{latitude:8.4f} {longitude:9.4f}{'':17}{depth:5.1f}"
        yield f"{date} {clock}{'':14}{place}{'':35}m g ke TRUTH     {number:>8}"
        yield from (
            "",
            MAGNITUDE_HEADER,
            f"mb    {magnitude:4.1f}{'':10}TRUTH     {number:>8}",
            "",
            PHASE_HEADER,
        )
        for offset, line in enumerate(self._arrivals(time, latitude, longitude, depth)[:readings]):
            yield f"{line}{first_arrival_id + offset:>8}"
        yield ""

    def _arrivals(self, time: float, latitude: float, longitude: float, depth: float) -> list[str]:
        ends = (sphere.geocentric_latitude(latitude), longitude)
        ends += (sphere.geocentric_latitude(self.latitudes), self.longitudes)
        distances, azimuths = sphere.distance_deg(*ends), sphere.azimuth_deg(*ends)
        chosen = self.random.choice(
            np.flatnonzero(distances < FARTHEST_DEG), READINGS_PER_EVENT // 2, replace=False
        )
        lines = []
        for phase, spread in NOISE_S.items():
            noise = self.random.normal(0, spread, len(chosen))
            times = time + self.model.time(phase, distances[chosen], depth) + noise
            for station, arrival, residual in zip(chosen, times, noise, strict=True):
                head = (
                    f"{self.codes[station]:<5} {distances[station]:6.2f} {azimuths[station]:5.1f} {phase:<8}"
                )
                line = f"{head} {_date_and_clock(arrival)[1]}  {residual:5.1f}{'':27}T__{'':23}m_i{'':12}"
                lines.append((distances[station], line))
        return [line for _, line in sorted(lines)]


def _date_and_clock(time: float) -> tuple[str, str]:
    whole, hundredths = divmod(round(time * 100), 100)
    date, _, clock = format_time(whole).partition("T")
    return date.replace("-", "/"), f"{clock}.{hundredths:02}"


def write_synthetic(folder: Path, readings: int, seed: int = 0) -> SyntheticFiles:
    """Write `synthetic.isf`, with exactly `readings` arrivals and the true origins, and `stations.csv`."""
    folder.mkdir(parents=True, exist_ok=True)
    starts = range(0, readings, READINGS_PER_EVENT)
    files = SyntheticFiles(folder / "synthetic.isf", folder / "stations.csv", len(starts), readings)
    world, time = _World(seed), FIRST_ORIGIN
    with files.stations.open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(("code", "latitude", "longitude", "elevation_m"))
        writer.writerows(
            zip(world.codes, world.latitudes, world.longitudes, [0] * STATION_COUNT, strict=True)
        )
    with files.isf.open("w") as stream:
        stream.write("DATA_TYPE BULLETIN IMS1.0:short\nSynthetic bulletin\n")
        for number, done in enumerate(starts, 1):
            time = round(time + world.random.exponential(MEAN_INTERVAL_S), 2)
            stream.writelines(f"{line}\n" for line in world.event(number, time, done + 1, readings - done))
        stream.write("STOP\n")
    return files


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Write a synthetic ISF bulletin and its stations.")
    parser.add_argument("readings", type=int)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    print(write_synthetic(arguments.folder, arguments.readings, arguments.seed))

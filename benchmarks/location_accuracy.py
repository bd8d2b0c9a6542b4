"""How often the 90% ellipse holds the truth, and how far locations fall from another author's.

python benchmarks/location_accuracy.py [--events 1000]
python benchmarks/location_accuracy.py --db tunisia.db --author ISC [--since 1980 --until 2005]
"""

import argparse
import sys
import tempfile
from importlib.resources import files
from pathlib import Path

import numpy as np

from analysis.location import Location, locate
from analysis.queries.location import locate_events
from catalog.database import Catalog, fetch_rows
from catalog.queries import EventFilter
from quakebook.importing import import_files

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.arrivals import dirty_event

LEAST_STATIONS = 20
# Each station's own error and the error that it shares with its neighbours, in seconds for P.
ERRORS = ((2.5, 0.0), (2.0, 1.5))


def network_of_1920() -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        catalog = Catalog.open(Path(folder, "demo.db"), create=True)
        import_files(catalog, [str(files("quakebook") / "data/bulletin-1925-extract.txt")])
        with catalog.reading() as connection:
            rows = fetch_rows(
                connection, "SELECT latitude, longitude FROM v_stations WHERE latitude IS NOT NULL"
            )
    return np.array([list(row.values()) for row in rows])


def measure_coverage(events: int) -> None:
    network = network_of_1920()
    for own_s, shared_s in ERRORS:
        rng = np.random.default_rng(1925)
        made = (dirty_event(network, rng, own_s, shared_s) for _ in range(events))
        results = [(source, locate(readings)) for source, readings in made]
        located = [(source, found) for source, found in results if isinstance(found, Location)]
        inside = sum(source.is_inside(found) for source, found in located) / events
        miss = np.median([source.miss_km(found) for source, found in located])
        freed = sum(not found.depth_is_fixed for _, found in located)
        print(f"errors of {own_s} s own and {shared_s} s shared: {len(located)} of {events} located")
        print(
            f"  {inside:.1%} inside the ellipse (target 85-95%), median miss {miss:.0f} km, depth freed for {freed}"
        )


def compare_with_author(catalog: Catalog, author: str, selection: EventFilter) -> None:
    with catalog.reading() as connection:
        where, bound = selection.where(connection)
        sql = f"""SELECT e.event_id FROM v_events e WHERE {where} AND {LEAST_STATIONS} <= (SELECT
            COUNT(DISTINCT p.station_id) FROM phases p WHERE p.event_id = e.event_id AND p.epoch_s IS NOT NULL)"""
        ids = [row["event_id"] for row in fetch_rows(connection, sql, **bound)]
    results = locate_events(catalog, ids)
    misses = np.array(
        [other.distance_km for each in results for other in each.others if other.author == author]
    )
    median, ninetieth = np.percentile(misses, [50, 90])
    print(f"{len(misses)} events with an origin by {author} and {LEAST_STATIONS} or more stations")
    print(
        f"  median {median:.1f} km, 90th percentile {ninetieth:.1f} km, {np.mean(misses <= 20):.1%} within 20 km"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1000)
    for flag in ("--db", "--since", "--until"):
        parser.add_argument(flag)
    parser.add_argument("--author", default="ISC")
    chosen = parser.parse_args()
    if chosen.db:
        compare_with_author(
            Catalog.open(chosen.db), chosen.author, EventFilter(since=chosen.since, until=chosen.until)
        )
    else:
        measure_coverage(chosen.events)

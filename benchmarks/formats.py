"""A whole `quakebook import` into SQLite beside `obspy.read_events`, on ISF and on QuakeML.

Each run is a process of its own, measured by its CPU time and peak memory, start-up included.

    python benchmarks/formats.py [--readings 100000] [--without-obspy]
"""

import argparse
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import Cost, measure

TARGETS = {"isf": 10, "quakeml": 5}
OBSPY = (
    "import obspy, sys; assert sum(len(e.picks) for e in obspy.read_events(sys.argv[1])) == int(sys.argv[2])"
)


def measure_import(path: Path, readings: int) -> Cost:
    database = path.with_name(f"{path.name}.db")
    cost = measure("-m", "quakebook", "import", path, "--db", database)
    with closing(sqlite3.connect(database)) as connection:
        (stored,) = connection.execute("SELECT COUNT(time) FROM v_phases").fetchone()
    if stored != readings:
        sys.exit(f"{path.name} gave {stored} readings, not {readings}")
    return cost


def run(folder: Path, readings: int, with_obspy: bool) -> bool:
    """Print the figures, and say whether the targets are met."""
    measure(Path(__file__).with_name("synthetic.py"), readings, folder)
    files = {"isf": folder / "synthetic.isf", "quakeml": folder / "export.quakeml"}
    ours = {"isf": measure_import(files["isf"], readings)}
    for name in ("quakeml", "isf", "csv"):
        kind = "readings" if name == "csv" else "events"
        export = ("export", folder / f"export.{name}", "--kind", kind, "--db", f"{files['isf']}.db")
        print(f"export {name:<8} {measure('-m', 'quakebook', *export)}", flush=True)
    ours["quakeml"] = measure_import(files["quakeml"], readings)
    is_met = True
    for name, cost in ours.items():
        print(f"import {name:<8} {cost}", flush=True)
        if with_obspy:
            theirs = measure("-c", OBSPY, files[name], readings)
            ratio = theirs.cpu_s / cost.cpu_s
            print(f"ObsPy  {name:<8} {theirs}   {ratio:.1f} times ours (target {TARGETS[name]})", flush=True)
            is_met &= ratio >= TARGETS[name] and cost.peak_mb < theirs.peak_mb
    return is_met


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time import and export beside ObsPy's readers.")
    parser.add_argument("--readings", type=int, default=100_000)
    parser.add_argument("--without-obspy", action="store_true", help="ObsPy cannot hold a million readings.")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        sys.exit(0 if run(Path(scratch), options.readings, not options.without_obspy) else 1)

"""How each command's time and memory grow from 100,000 to 1,000,000 readings, on both databases.

    python benchmarks/scale.py [--postgres URL] [--only import,show] [--readings 100000]

Each command runs as a user would run it. Times are wall-clock, since the server and worker processes count
too, so the machine should be idle. Memory is the largest process's peak, without the server.
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from tempfile import TemporaryDirectory

from measuring import Cost, measure

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from support.postgres import scratch_schema

GROWTH, MOST_GROWTH, FLAT_GROWTH, MOST_MB = 10, 12, 1.5, 500


def commands(folder: Path) -> dict[str, tuple[object, ...]]:
    return {
        "import": ("import", folder / "stations.csv", folder / "synthetic.isf"),
        "show": ("show", 1000),
        "frequency": ("frequency",),
        "export": ("export", folder / "export.xml", "--to", "quakeml"),
        "check": ("check", "--format", "csv"),
        "locate": ("locate", "--all", "--format", "csv"),
    }


def run(folder: Path, location: object, only: list[str]) -> Iterator[tuple[str, Cost]]:
    for name, arguments in commands(folder).items():
        if name == "import" or not only or name in only:
            tries = 3 if name in ("show", "frequency") else 1
            costs = [measure("-m", "quakebook", *arguments, "--db", location) for _ in range(tries)]
            (folder / "export.xml").unlink(missing_ok=True)
            yield name, min(costs, key=lambda cost: cost.wall_s)


def compare(database: str, name: str, small: Cost, large: Cost) -> bool:
    growth = large.wall_s / small.wall_s
    is_met = growth <= (FLAT_GROWTH if name == "show" else MOST_GROWTH)
    is_met &= name not in ("import", "export") or large.peak_mb < MOST_MB
    figures = f"{small.wall_s:8.1f} s {large.wall_s:8.1f} s {growth:6.1f} times {large.peak_mb:6.0f} MB"
    print(f"{database:<11}{name:<10}{figures}{'' if is_met else '   over the target'}", flush=True)
    return is_met


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure how the commands scale.")
    parser.add_argument("--readings", type=int, default=100_000, help="the smaller size")
    parser.add_argument("--postgres", metavar="URL", help="also measure in scratch schemas of this database")
    parser.add_argument("--no-sqlite", action="store_true")
    parser.add_argument("--only", default="", help="commands, joined by commas")
    options = parser.parse_args()
    only, met = list(filter(None, options.only.split(","))), []
    with TemporaryDirectory() as scratch:
        folders = [Path(scratch, str(size)) for size in (options.readings, options.readings * GROWTH)]
        for folder in folders:
            measure(Path(__file__).with_name("synthetic.py"), folder.name, folder)
        for database in ["SQLite"] * (not options.no_sqlite) + ["PostgreSQL"] * bool(options.postgres):
            small, large = (
                nullcontext(folder / "scale.db") if database == "SQLite" else scratch_schema(options.postgres)
                for folder in folders
            )
            with small as first, large as second:
                for (name, cost), (_, grown) in zip(
                    run(folders[0], first, only), run(folders[1], second, only), strict=True
                ):
                    met.append(compare(database, name, cost, grown))
    sys.exit(not all(met))


if __name__ == "__main__":
    main()

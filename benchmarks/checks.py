"""How well `check` mends seeded slips, and how its cost grows beside that of the import.

PYTHONPATH=tests python benchmarks/checks.py slips [--runs 50]
python benchmarks/checks.py scale [--readings 100000 1000000]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from formats import measure
from synthetic import write_synthetic


def slips(runs: int) -> None:
    from support.seeded_slips import TEXTS, Study

    for name, text in TEXTS.items():
        with TemporaryDirectory() as folder:
            for kind, tally in Study(Path(folder), text).score(range(1000, 1000 + runs)).items():
                flagged, mended = (tally[key] / tally["slips"] for key in ("flagged", "mended"))
                print(
                    f"{name:12}{kind:8}{tally['slips']:5} slips {flagged:6.1%} flagged {mended:6.1%} mended"
                )


def scale(sizes: list[int]) -> None:
    for size in sizes:
        with TemporaryDirectory() as folder:
            files, database = write_synthetic(Path(folder), size), ("--db", Path(folder, "quakebook.db"))
            importing = measure("-m", "quakebook", "import", files.stations, files.isf, *database)
            checking = measure("-m", "quakebook", "check", *database)
            print(f"{size:,} readings: import {importing}; check {checking}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("study", choices=("slips", "scale"))
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--readings", type=int, nargs="+", default=[100_000, 1_000_000])
    arguments = parser.parse_args()
    if arguments.study == "slips":
        slips(arguments.runs)
    else:
        scale(arguments.readings)

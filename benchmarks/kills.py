"""Kill imports, edits and migrations at random moments, and look at what each leaves.

python benchmarks/kills.py [--kills 102] [--postgres URL]
"""

import argparse
import random
import sys
import tempfile
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from catalog.database import Catalog
from support.killing import copier, kill_trials, kinds_of_work, many_readings
from support.postgres import scratch_schema
from support.storing import store

READINGS = 3000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=102)
    parser.add_argument("--postgres", metavar="URL", help="use a scratch schema in this database, not a file")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, damaged = Path(name), 0
        original = Catalog.open(folder / "original.db", create=True)
        store(original, many_readings(READINGS))
        with (
            scratch_schema(arguments.postgres)
            if arguments.postgres
            else nullcontext(folder / "copy.db") as location
        ):
            for kind, work in kinds_of_work(folder, READINGS).items():
                found = Counter(
                    kill_trials(copier(original, location), work, random.Random(1), arguments.kills // 3)
                )
                print(
                    f"{kind:10} before {found['before']:3}  after {found['after']:3}  between {found['between']:3}"
                )
                damaged += found["between"]
    sys.exit(bool(damaged))


if __name__ == "__main__":
    main()

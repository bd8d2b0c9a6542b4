"""How well `check` finds and mends seeded one-digit slips.

PYTHONPATH=tests python benchmarks/checks.py [--runs 50]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from support.seeded_slips import TEXTS, Study


def main(runs: int) -> None:
    for name, text in TEXTS.items():
        with TemporaryDirectory() as folder:
            for kind, tally in Study(Path(folder), text).score(range(1000, 1000 + runs)).items():
                flagged, mended = (tally[key] / tally["slips"] for key in ("flagged", "mended"))
                print(
                    f"{name:12}{kind:8}{tally['slips']:5} slips {flagged:6.1%} flagged {mended:6.1%} mended"
                )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--runs", type=int, default=50)
    main(parser.parse_args().runs)

"""A whole `quakebook import` of a CSV of readings, beside pandas copying the same file into SQLite unchecked.

python benchmarks/spreadsheets.py [--readings 100000]
"""

import argparse
import random
from pathlib import Path
from tempfile import TemporaryDirectory

from formats import measure, measure_import

from catalog.values.times import format_time

PANDAS = (
    "import pandas, sqlite3, sys; "
    "pandas.read_csv(sys.argv[1], parse_dates=['time'], date_format='ISO8601')"
    ".to_sql('phases', sqlite3.connect(sys.argv[2]))"
)


def write_readings(path: Path, count: int) -> None:
    rng = random.Random(1)
    with path.open("w", encoding="utf-8") as stream:
        stream.write("event,station,phase,time,period_s,amplitude,amplitude_unit\n")
        for index in range(count):
            event, station, phase = index // 40, index // 2 % 500, ("iP", "eS")[index % 2]
            time = format_time(-1.5e9 + event * 40_000 + rng.randrange(9000) / 10)
            stream.write(
                f"{event},S{station:03},{phase},{time},{rng.randrange(1, 200) / 10},{rng.randrange(1, 900)},um\n"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readings", type=int, default=100_000)
    readings = parser.parse_args().readings
    with TemporaryDirectory() as folder:
        path = Path(folder) / "readings.csv"
        write_readings(path, readings)
        ours, peer = measure_import(path, readings), measure("-c", PANDAS, path, Path(folder) / "pandas.db")
    print(f"quakebook {ours}\npandas    {peer}\nquakebook takes {ours.cpu_s / peer.cpu_s:.1f} times as long")


if __name__ == "__main__":
    main()

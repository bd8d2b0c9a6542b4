"""Seeded picks from Bockel's equations, and the tables of Dammann's memoir."""

import re

import numpy as np
import pandas as pd

from catalog.records import EventRecord, OriginRecord, PhaseRecord, StationRecord
from catalog.values.sphere import KM_PER_DEGREE
from catalog.values.times import TimeSpan, parse_time

BOCKEL = {"Pg": (5.55, 0.2, 27), "Sg": (3.22, 0.4, 16), "Pn": (7.77, 5.5, 36), "Sn": (4.32, 6.8, 18)}


def bockel_picks(random, phase, count=None, km_error=10.0, time_error=1.0, velocity=None):
    """As many picks as the paper has, with its errors in both variables."""
    published, intercept, printed_count = BOCKEL[phase]
    km = random.uniform(50, 700, count or printed_count)
    return pd.DataFrame(
        {
            "phase": phase,
            "distance_km": km + random.normal(0, km_error, len(km)),
            "time_s": km / (velocity or published) + intercept + random.normal(0, time_error, len(km)),
        }
    )


def two_segment_picks(random, time_error, copies=1):
    """47 picks up to 950 km and 20 beyond, as in the paper."""
    spans = ((100, 700, 36), (700, 950, 11), (950, 1450, 20))
    km = np.concatenate([random.uniform(low, high, count * copies) for low, high, count in spans])
    return km, np.minimum(km / 7.81 + 4.9, km / 8.22 + 9.5) + random.normal(0, time_error, len(km))


def flat_crust_times(km, depth_km, moho_km=30.0, crust=5.55, mantle=7.77):
    """Pg is taken as horizontal, as the time-difference method takes it."""
    pg = km / crust
    pn = km / mantle + (2 * moho_km - depth_km) * np.sqrt(crust**-2 - mantle**-2)
    return {"Pg": pg, "Sg": 1.725 * pg, "Pn": pn, "Sn": 1.80 * pn}


def equator_records(times_at, events=8, stations_km=(150, 260, 380, 520), depth_km=8.0):
    """Events and stations along the equator, where distances are known exactly. `times_at(km)` maps phases."""
    for number, km in enumerate(stations_km):
        code = f"ST{number}"
        yield StationRecord(line=1, key=code, code=code, latitude=0.0, longitude=km / KM_PER_DEGREE)
    for number in range(events):
        key, west_km, origin = f"e{number}", 11.0 * number, parse_time(f"{1960 + number}-03-01T10:00:00")
        yield EventRecord(line=1, key=key, time=TimeSpan.around(origin, 0.1))
        position = {"latitude": 0.0, "longitude": -west_km / KM_PER_DEGREE, "depth_km": depth_km}
        yield OriginRecord(line=1, event=key, time=TimeSpan.around(origin, 0.1), **position)
        for station, km in enumerate(stations_km):
            for phase, time in times_at(km + west_km).items():
                span = TimeSpan.around(origin + float(time), 0.01)
                yield PhaseRecord(
                    line=1, event=key, station=f"ST{station}", phase=phase, label=phase, time=span
                )


def memoir_part(shared, start, end):
    text = (shared / "sources/bcsi-1925-monographies-2.txt").read_text(encoding="utf-8")
    part = text[text.index(start) :]
    return part[: part.index(end)].replace(",", ".")


def rays_by_row(shared, start, end):
    """Distances and times of Tables XVI, XVI bis and XXIII."""
    return np.array(re.findall(r"\d\.\.+\t(\d+)\t(\d+\.\d)", memoir_part(shared, start, end)), dtype=float).T


def side_by_side(shared, start, end):
    """The rows of a three-column table that is printed in two halves, in order."""
    lines = [
        line.split("\t") for line in memoir_part(shared, start, end).splitlines() if re.match(r"\d+\t", line)
    ]
    rows = np.array(lines, dtype=float).reshape(-1, 3)
    return rows[np.argsort(rows[:, 0], kind="stable")]

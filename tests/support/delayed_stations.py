"""A catalogue of deep and shallow events, read at stations whose delays are known."""

import numpy as np

from analysis.traveltimes import earth_model
from catalog.records import EventRecord, MagnitudeRecord, OriginRecord, PhaseRecord, StationRecord
from catalog.values import sphere
from catalog.values.times import TimeSpan

DELAYS_S = np.linspace(-1, 1, 9)
NAMES = ["Twin", "Twin", *"CDEFGHI"]
CORE_DELAY_S = 1.5


def delayed_stations(count=40):
    """Every other event is far enough for PKIKP; one in five is shallow."""
    random, model = np.random.default_rng(0), earth_model()
    latitudes = np.linspace(-4, 4, len(NAMES))
    for number, name in enumerate(NAMES):
        yield StationRecord(line=1, key=f"s{number}", name=name, latitude=latitudes[number], longitude=0.0)
    for event in range(count):
        phase, east, extra_s = ("PKPdf", 125, CORE_DELAY_S) if event % 2 else ("P", 50, 0)
        key, start, depth = f"e{event}", 1e6 * event, 10.0 if event % 5 == 0 else 400.0
        at = {"latitude": 0.0, "longitude": east + random.uniform(0, 4)}
        yield EventRecord(line=2, key=key, time=TimeSpan.around(start, 0.01))
        yield OriginRecord(line=2, event=key, time=TimeSpan.around(start, 0.01), depth_km=depth, **at)
        yield MagnitudeRecord(line=2, event=key, value=6.0)
        arc = sphere.distance_deg(*at.values(), sphere.geocentric_latitude(latitudes), 0)
        bearing = sphere.azimuth_deg(*at.values(), latitudes, 0)
        flattening_s = model.ellipticity_correction(
            np.full(len(arc), model.index[phase]), arc, depth, 0.0, bearing
        )
        delay_s = DELAYS_S + extra_s + random.normal(0, 0.2, len(arc))
        times = start + model.time(phase, arc, depth) + flattening_s + delay_s
        for number, time in enumerate(times):
            yield PhaseRecord(
                line=3, event=key, station=f"s{number}", phase=phase, time=TimeSpan.around(time, 0.01)
            )

"""Made-up arrival times with a known answer."""

from dataclasses import dataclass, replace

import numpy as np

from analysis.location import Reading
from analysis.traveltimes import earth_model
from catalog.records import EventRecord, PhaseRecord, StationRecord
from catalog.values import sphere
from catalog.values.times import TimeSpan, parse_time

IN_1925 = parse_time("1925-03-01T10:00:00")
IN_2005 = parse_time("2005-03-01T10:00:00")


@dataclass(frozen=True)
class Source:
    latitude: float
    longitude: float
    depth_km: float = 15.0
    epoch_s: float = IN_2005

    def miss_km(self, location):
        return float(sphere.distance_km(self.latitude, self.longitude, location.latitude, location.longitude))

    def is_inside(self, location):
        ends = (location.latitude, location.longitude, self.latitude, self.longitude)
        angle = np.radians(sphere.azimuth_deg(*ends) - location.ellipse.azimuth_deg)
        along, across = sphere.distance_km(*ends) * np.array([np.cos(angle), np.sin(angle)])
        return bool(np.hypot(along / location.ellipse.major_km, across / location.ellipse.minor_km) <= 1)


def around(source, count, nearest_deg, farthest_deg, rng, bearings=(0, 360)):
    """Station positions spread in azimuth round a source."""
    azimuths = np.linspace(*bearings, count, endpoint=False) + rng.uniform(0, 10, count)
    distances = rng.uniform(nearest_deg, farthest_deg, count)
    return np.transpose(sphere.destination(source.latitude, source.longitude, azimuths, distances))


def travel_time(source, station, phase):
    """From ak135 on the flattened Earth."""
    model, latitude = earth_model(), sphere.geocentric_latitude(source.latitude)
    ends = (latitude, source.longitude, sphere.geocentric_latitude(station[0]), station[1])
    distance, azimuth, index = (
        sphere.distance_deg(*ends),
        sphere.azimuth_deg(*ends),
        np.array(model.index[phase]),
    )
    flattening = model.ellipticity_correction(index, distance, source.depth_km, latitude, azimuth)
    return float(model.time(phase, distance, source.depth_km) + flattening)


def arrivals(source, stations, phases=("P", "S"), noise_s=0.0, rng=None, prefix="S"):
    """Each phase that reaches each station. Phases other than P get twice the noise."""
    readings = []
    for number, station in enumerate(stations):
        for phase in phases:
            time = travel_time(source, station, phase)
            error = rng.normal(0, noise_s * (1 if phase == "P" else 2)) if noise_s else 0.0
            if np.isfinite(time):
                where = {"latitude": float(station[0]), "longitude": float(station[1])}
                epoch = source.epoch_s + time + error
                readings.append(
                    Reading(station=f"{prefix}{number}", **where, epoch_s=epoch, phase=phase, label=phase)
                )
    return readings


def late(reading, seconds):
    return replace(reading, epoch_s=reading.epoch_s + seconds)


def dirty_event(network, rng, noise_s=2.5, shared_s=0.0):
    """A 1920s event: 12-50 stations, 20% blunders, 5% minute errors, and times to the second.

    `shared_s` adds an error that varies smoothly over the globe, as the Earth's structure does.
    """
    while True:
        latitude, longitude = np.degrees(np.arcsin(rng.uniform(-0.6, 0.87))), rng.uniform(-180, 180)
        within = network[sphere.distance_deg(latitude, longitude, *network.T) < 98]
        if len(within) >= 12:
            break
    source = Source(latitude, longitude, rng.uniform(5, 30), IN_1925)
    stations = rng.permutation(within)[: rng.integers(12, 51)]
    apart = sphere.distance_deg(*stations.T[:, :, None], *stations.T)
    fields = {phase: rng.multivariate_normal(np.zeros(len(stations)), np.exp(-apart / 10)) for phase in "PS"}
    readings = []
    for reading in arrivals(source, stations, noise_s=noise_s, rng=rng):
        if reading.phase == "S" and rng.random() < 0.35:
            continue
        error = shared_s * fields[reading.phase][int(reading.station[1:])] * (1 + (reading.phase == "S"))
        luck = rng.random()
        if luck < 0.2:
            error += rng.choice([-1, 1]) * rng.uniform(10, 200)
        elif luck < 0.25:
            error += rng.choice([-60, 60])
        readings.append(replace(reading, epoch_s=float(round(reading.epoch_s + error)), precision_s=1.0))
    return source, readings


def records(readings, key="quake", epoch_s=IN_2005):
    """The readings as one event of a catalogue."""
    yield EventRecord(line=1, key=key, source_key=key, time=TimeSpan.around(epoch_s, 60))
    for name, each in {reading.station: reading for reading in readings}.items():
        yield StationRecord(
            line=1, key=name, name=name, code=name, latitude=each.latitude, longitude=each.longitude
        )
    for each in readings:
        time = TimeSpan.around(round(each.epoch_s, 2), 0.01)
        yield PhaseRecord(
            line=1, event=key, station=each.station, time=time, label=each.label, phase=each.phase
        )

"""A felt position improved by the distance that one station read from its seismogram.

The distance says nothing of direction, so the position moves only along the line from the station: to the
mean of the two distances, weighted by their inverse variances.
"""

import math
from dataclasses import dataclass, replace

from analysis.macroseismic.points import FeltEpicentre
from catalog.values.sphere import KM_PER_DEGREE, azimuth_deg, destination, distance_km

RADIUS_IN_SIGMAS = math.sqrt(-2 * math.log(0.1))  # of the 90% circle of a round Gaussian
ASSUMED_FELT_SIGMA_KM = 20.0  # how far an epicentre lies, each way, from one or two places that felt it
DISTANCE_SIGMA_KM = 5.0
DISTANCE_SIGMA_SHARE = 0.15
APPROXIMATE_SIGMA_SHARE = 0.3
CONFLICT_SIGMAS = 3.0
SAME_PLACE_KM = 10.0


@dataclass(frozen=True)
class StationDistance:
    station: str
    latitude: float
    longitude: float
    distance_km: float
    is_approximate: bool = False

    @property
    def sigma_km(self) -> float:
        share = APPROXIMATE_SIGMA_SHARE if self.is_approximate else DISTANCE_SIGMA_SHARE
        return math.hypot(DISTANCE_SIGMA_KM, share * self.distance_km)


def with_station_distance(epicentre: FeltEpicentre, measured: StationDistance) -> FeltEpicentre:
    """The position stays where the station itself is the place, or where the two distances conflict."""
    station = measured.latitude, measured.longitude
    felt_km = float(distance_km(*station, epicentre.latitude, epicentre.longitude))
    felt_sigma = (
        ASSUMED_FELT_SIGMA_KM if epicentre.error_km is None else epicentre.error_km / RADIUS_IN_SIGMAS
    )
    excess = measured.distance_km - felt_km
    said = f"{measured.distance_km:g} km from station {measured.station}"
    if felt_km < SAME_PLACE_KM:
        error = max(measured.distance_km + felt_km + measured.sigma_km, epicentre.error_km or 0.0)
        return replace(epicentre, error_km=error, basis=f"{epicentre.basis}; {said}, direction unknown")
    if abs(excess) > CONFLICT_SIGMAS * math.hypot(felt_sigma, measured.sigma_km):
        return replace(epicentre, basis=f"{epicentre.basis}; conflicts with {said}")
    gain = felt_sigma**2 / (felt_sigma**2 + measured.sigma_km**2)
    bearing = azimuth_deg(*station, epicentre.latitude, epicentre.longitude)
    latitude, longitude = destination(*station, bearing, (felt_km + gain * excess) / KM_PER_DEGREE)
    return replace(
        epicentre,
        latitude=float(latitude),
        longitude=float(longitude),
        method=f"{epicentre.method} + distance",
        basis=f"{epicentre.basis}; {said}",
    )

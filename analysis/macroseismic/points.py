"""The felt reports of one earthquake, and the epicentre that a method draws from them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from catalog.errors import QuakebookError
from catalog.values.intensity import Intensity
from catalog.values.sphere import KM_PER_DEGREE, Floats, azimuth_deg, destination, distance_km

Mask = NDArray[np.bool_]

CONFIDENCE = 0.9
RESAMPLES = 500
LOWEST_FELT_DEGREE = 2.0


class TooFewPointsError(QuakebookError):
    """The reports cannot support this method; another may serve."""


@dataclass(frozen=True)
class FeltPoints:
    """One entry for each place. `low` and `high` are NaN where it says only felt or not felt."""

    latitude: Floats
    longitude: Floats
    low: Floats
    high: Floats
    felt: Mask

    @classmethod
    def of(
        cls,
        latitude: ArrayLike,
        longitude: ArrayLike,
        low: ArrayLike,
        high: ArrayLike | None = None,
        felt: ArrayLike = True,
    ) -> "FeltPoints":
        """A range with one end missing is the degree at its other end."""
        lows, highs = np.asarray(low, dtype=float), np.asarray(low if high is None else high, dtype=float)
        return cls(
            np.asarray(latitude, dtype=float),
            np.asarray(longitude, dtype=float),
            np.fmin(lows, highs),
            np.fmax(lows, highs),
            np.broadcast_to(np.asarray(felt, dtype=bool), lows.shape),
        )

    def __len__(self) -> int:
        return len(self.latitude)

    def __getitem__(self, chosen: Mask | NDArray[np.intp]) -> "FeltPoints":
        columns = self.latitude, self.longitude, self.low, self.high
        latitude, longitude, low, high = (column[chosen] for column in columns)
        return FeltPoints(latitude, longitude, low, high, self.felt[chosen])

    @property
    def degree(self) -> Floats:
        """The middle of each range: VII-VIII is 7.5."""
        return (self.low + self.high) / 2

    @property
    def has_degree(self) -> Mask:
        return self.felt & np.isfinite(self.low)

    def distance_km(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        return distance_km(latitude, longitude, self.latitude, self.longitude)


@dataclass(frozen=True)
class FeltEpicentre:
    """`error_km` is the radius of the 90% circle, None where the points are too few to measure it."""

    latitude: float
    longitude: float
    error_km: float | None
    method: str
    count: int
    basis: str


@dataclass(frozen=True)
class LocalPlane:
    """An equidistant map about a point, in kilometres east and north. It holds at a pole or the date line."""

    latitude: float
    longitude: float

    @classmethod
    def about(cls, points: FeltPoints) -> "LocalPlane":
        """Centred on the place of the highest degree."""
        strongest = int(np.argmax(np.nan_to_num(points.degree) * points.felt + points.felt))
        return cls(float(points.latitude[strongest]), float(points.longitude[strongest]))

    def project(self, latitude: ArrayLike, longitude: ArrayLike) -> Floats:
        """East and north along a new last axis."""
        length = distance_km(self.latitude, self.longitude, latitude, longitude)
        bearing = np.radians(azimuth_deg(self.latitude, self.longitude, latitude, longitude))
        return np.stack([length * np.sin(bearing), length * np.cos(bearing)], axis=-1)

    def unproject(self, east_km: ArrayLike, north_km: ArrayLike) -> tuple[Floats, Floats]:
        bearing, length = np.degrees(np.arctan2(east_km, north_km)), np.hypot(east_km, north_km)
        return destination(self.latitude, self.longitude, bearing, length / KM_PER_DEGREE)

    def position(self, east_north_km: Floats) -> tuple[float, float]:
        latitude, longitude = self.unproject(east_north_km[0], east_north_km[1])
        return float(latitude), float(longitude)


def confidence_radius_km(resampled: Floats, centre: Floats) -> float:
    """The radius about `centre` that holds 90% of the resampled centres."""
    return float(np.quantile(np.linalg.norm(resampled - centre, axis=-1), CONFIDENCE))


def degree_text(degree: float) -> str:
    """`VII`, or `VII-VIII` for 7.5."""
    return str(Intensity(float(np.floor(degree)), float(np.ceil(degree))))

"""The epicentre as the trimmed barycentre of the highest degrees, as in Boxer (Gasperini and others 1999).

The places of the highest degree are taken; while they are fewer than three, so are those of the next, down
to one degree below the highest. The epicentre is their mean position without the outer fifth on each side.
"""

import numpy as np

from analysis.macroseismic.points import (
    RESAMPLES,
    FeltEpicentre,
    FeltPoints,
    LocalPlane,
    Mask,
    TooFewPointsError,
    confidence_radius_km,
    degree_text,
)
from catalog.values.sphere import Floats

FEWEST_PLACES = 3
WIDEST_DEGREES = 1.0
TRIMMED_SHARE = 0.2


def barycentre(points: FeltPoints, *, seed: int = 0) -> FeltEpicentre:
    """Where no place has a degree, every place that felt the shock counts alike."""
    felt = points[points.felt]
    if not len(felt):
        raise TooFewPointsError("no place with a position felt it")
    plane = LocalPlane.about(felt)
    positions = plane.project(felt.latitude, felt.longitude)
    chosen = _strongest(felt.degree)
    centre = _trimmed_mean(positions[chosen])
    count = int(chosen.sum())
    error = _bootstrap_km(positions, felt.degree, centre, seed) if count >= FEWEST_PLACES else None
    method = "barycentre" if count > 1 else "one place"
    return FeltEpicentre(*plane.position(centre), error, method, count, _basis(felt.degree[chosen]))


def _strongest(degree: Floats) -> Mask:
    known = np.sort(degree[np.isfinite(degree)])[::-1]
    if not len(known):
        return np.ones(len(degree), dtype=bool)
    lowest = max(known[:FEWEST_PLACES][-1], known[0] - WIDEST_DEGREES)
    return np.asarray(degree >= lowest)


def _trimmed_mean(positions: Floats) -> Floats:
    cut = int(TRIMMED_SHARE * len(positions))
    return np.asarray(np.sort(positions, axis=0)[cut : len(positions) - cut].mean(axis=0))


def _bootstrap_km(positions: Floats, degree: Floats, centre: Floats, seed: int) -> float:
    """All places with a degree are resampled, so the choice of the highest degrees varies too."""
    pool = np.flatnonzero(np.isfinite(degree)) if np.isfinite(degree).any() else np.arange(len(degree))
    random = np.random.default_rng(seed)
    centres = np.empty((RESAMPLES, 2))
    for index in range(RESAMPLES):
        drawn = pool[random.integers(len(pool), size=len(pool))]
        centres[index] = _trimmed_mean(positions[drawn[_strongest(degree[drawn])]])
    return confidence_radius_km(centres, centre)


def _basis(degree: Floats) -> str:
    places = "1 place" if len(degree) == 1 else f"{len(degree)} places"
    if np.isnan(degree).all():
        return f"{places} felt, no degree"
    lowest, highest = degree_text(degree.min()), degree_text(degree.max())
    return f"{places} of {lowest}" + (f" to {highest}" if highest != lowest else "")

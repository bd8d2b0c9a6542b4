"""Turns the rays that TauP samples for a phase into a travel-time curve at chosen distances.

TauP knows distance, time and slope (the ray parameter) of a few hundred rays per phase. Between two rays the
curve is the rational quadratic through both with both slopes, which stays between chord and tangents even
where the curve is as sharp as the hyperbola of a shallow source.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from analysis.traveltimes.phases import Layer, PhaseRecipe
from catalog.values.sphere import Floats

UPPERMOST_MANTLE_BASE_KM = 400.0
_SAME_SLOWNESS = 1e-6


@dataclass(frozen=True)
class Branch:
    """The rays of one TauP phase. `joined[i]` says that the curve runs on from ray i to ray i + 1."""

    phase: Any
    distance_deg: Floats
    time_s: Floats
    slope: Floats  # s/degree
    joined: NDArray[np.bool_]


def branches(recipe: PhaseRecipe, source_model: Any) -> list[Branch]:
    """The branches of a phase in a TauP model that is already corrected for source depth."""
    from obspy.taup.helper_classes import TauModelError
    from obspy.taup.seismic_phase import SeismicPhase

    found = []
    for name in recipe.rays:
        try:
            phase = SeismicPhase(name, source_model)
        except TauModelError:  # such as a reflection off a Moho that lies above the source
            continue
        if len(phase.dist) < 2:
            continue
        kept = _kept_rays(recipe, phase, source_model)
        # Two rays of one slope are a head wave if they are the only two, and otherwise span a shadow zone.
        runs_on = (np.diff(phase.ray_param) != 0) | (len(phase.dist) == 2)
        joined = kept[:-1] & kept[1:] & runs_on & (np.diff(phase.dist) != 0)
        if joined.any():
            found.append(
                Branch(phase, np.degrees(phase.dist), phase.time, np.radians(phase.ray_param), joined)
            )
    return found


def _kept_rays(recipe: PhaseRecipe, phase: Any, source_model: Any) -> NDArray[np.bool_]:
    order = np.arange(len(phase.dist))
    if recipe.side:
        caustic = int(np.argmin(phase.dist))
        return order <= caustic if recipe.side == "ab" else order >= caustic
    if recipe.layer is None:
        return order >= 0
    top, bottom = _layer_depths(recipe.layer, source_model)
    if top >= bottom or source_model.source_depth > bottom:
        return order < 0
    if phase.name.islower():
        return np.full(len(order), top <= source_model.source_depth)
    wave, velocities, radius = phase.name[0].lower(), source_model.s_mod.v_mod, source_model.radius_of_planet
    flattest = (radius - top) / velocities.evaluate_below(top, wave).item()
    steepest = (radius - bottom) / velocities.evaluate_above(bottom, wave).item()
    return np.asarray(
        (phase.ray_param <= flattest + _SAME_SLOWNESS) & (phase.ray_param >= steepest - _SAME_SLOWNESS)
    )


def _layer_depths(layer: Layer, source_model: Any) -> tuple[float, float]:
    moho = float(source_model.moho_depth)
    steps = [depth for depth in source_model.s_mod.v_mod.get_discontinuity_depths() if 0 < depth < moho]
    conrad = float(max(steps, default=moho))
    return {
        "upper crust": (0.0, conrad),
        "lower crust": (conrad, moho),
        "uppermost mantle": (moho, UPPERMOST_MANTLE_BASE_KM),
    }[layer]


def earliest(branch: Branch, distances_deg: Floats) -> tuple[Floats, Floats]:
    """Time and slope of the branch's first arrival at each of the sorted distances; infinite time if none."""
    x, t, p = branch.distance_deg, branch.time_s, branch.slope
    spans = np.flatnonzero(branch.joined)
    first = np.searchsorted(distances_deg, np.minimum(x[spans], x[spans + 1]), "left")
    counts = np.searchsorted(distances_deg, np.maximum(x[spans], x[spans + 1]), "right") - first
    ray = np.repeat(spans, counts)
    node = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)

    width = x[ray + 1] - x[ray]
    share = (distances_deg[node] - x[ray]) / width
    chord = (t[ray + 1] - t[ray]) / width
    leaving, arriving = p[ray] - chord, chord - p[ray + 1]
    is_curved = leaving * arriving > 0
    blend = np.where(is_curved, leaving * share + arriving * (1 - share), 1.0)
    bulge = np.where(is_curved, leaving * arriving * share * (1 - share) / blend, 0.0)
    arrivals = t[ray] + width * (chord * share + bulge)

    times, slopes = np.full(len(distances_deg), np.inf), np.zeros(len(distances_deg))
    np.minimum.at(times, node, arrivals)
    wins = arrivals == times[node]
    slopes[node[wins]] = (p[ray] + share * (p[ray + 1] - p[ray]))[wins]
    return times, slopes


def curve(found: list[Branch], distances_deg: Floats) -> tuple[Floats, float, float]:
    """First-arrival times, and the nearest and farthest distance at which the phase exists.

    Beyond those two the times continue along the end tangents, so that interpolation holds up to the very
    end of a branch. Shadow zones in between are NaN.
    """
    times = np.min([earliest(branch, distances_deg)[0] for branch in found], axis=0)
    ends = np.concatenate([_joined_rays(branch) for branch in found], axis=1)
    near = ends[:, np.lexsort((ends[1], ends[0]))[0]]
    far = ends[:, np.lexsort((ends[1], -ends[0]))[0]]
    for (distance, time, slope), beyond in ((near, distances_deg < near[0]), (far, distances_deg > far[0])):
        times[beyond] = time + slope * (distances_deg[beyond] - distance)
    return np.where(np.isfinite(times), times, np.nan), float(near[0]), float(far[0])


def _joined_rays(branch: Branch) -> Floats:
    used = np.append(branch.joined, False) | np.append(False, branch.joined)
    return np.array([branch.distance_deg[used], branch.time_s[used], branch.slope[used]])

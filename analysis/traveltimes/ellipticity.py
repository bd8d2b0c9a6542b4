"""Ellipticity corrections, integrated along each phase's own rays.

The flattened Earth is the spherical one with each radius r stretched to r (1 + f), f = -2/3 ε(r) P2(cos θ).
By Fermat's principle the time changes, to first order, by the strain along the unperturbed ray:

    δT = ∫ f dT + ∫ q df,    q = (r / v) cos i, positive on the way up.

The addition theorem splits this into the three coefficients of Dziewonski and Gilbert (1976):

    δT = Σ σ_m(Δ, depth) P2m(cos θ0) cos(m ζ)

for a source at geocentric colatitude θ0 and a station at azimuth ζ, with Schmidt-normalised P2m.
The flattening ε(r) follows from the model's density by Radau's approximation to Clairaut's equation.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.traveltimes.rays import Branch, earliest
from catalog.values.sphere import WGS84_FLATTENING, Floats

DISTANCES_DEG = np.linspace(0, 180, 37)
DEPTHS_KM = np.array([0.001, 250.0, 500.0, 750.0])
_GRAZING_STEPS = 8


def legendre(angle: ArrayLike) -> Floats:
    """Schmidt's P20, P21 and P22 of an angle in radians, along a new last axis."""
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.stack([1.5 * cosine**2 - 0.5, 3**0.5 * cosine * sine, 3**0.5 / 2 * sine**2], axis=-1)


def correction(coefficients: Floats, geocentric_latitude: ArrayLike, azimuth_deg: ArrayLike) -> Floats:
    """Seconds to add to a spherical travel time. The three coefficients lie along the last axis."""
    turns = np.cos(np.radians(np.asarray(azimuth_deg))[..., None] * np.arange(3))
    source = legendre(np.radians(90 - np.asarray(geocentric_latitude)))
    return np.asarray((coefficients * source * turns).sum(axis=-1))


def flattening_profile(velocity_model: Any) -> tuple[Floats, Floats]:
    """Radii in km, and the flattening of the level surface at each."""
    radii = np.linspace(0, velocity_model.radius_of_planet, 1001)
    layers = velocity_model.layers
    depths = np.column_stack([layers["top_depth"], layers["bot_depth"]]).ravel()
    densities = np.column_stack([layers["top_density"], layers["bot_density"]]).ravel()
    density = np.interp(radii[-1] - (radii[1:] + radii[:-1]) / 2, depths, densities)
    mass = np.cumsum(density * np.diff(radii**3)) / 3
    inertia = np.cumsum(density * np.diff(radii**5)) * 2 / 15
    radau = 6.25 * (1 - 1.5 * inertia / (mass * radii[1:] ** 2)) ** 2 - 1
    growth = np.cumsum(radau * np.diff(radii) / radii[1:])
    return radii[1:], WGS84_FLATTENING * np.exp(growth - growth[-1])


def coefficients(found: list[Branch], profile: tuple[Floats, Floats]) -> Floats:
    """σ0, σ1 and σ2 of the first arrival at each of DISTANCES_DEG; held level beyond the phase's ends."""
    sigma, best = np.zeros((len(DISTANCES_DEG), 3)), np.full(len(DISTANCES_DEG), np.inf)
    for branch in found:
        times, slopes = earliest(branch, DISTANCES_DEG)
        wins = times < best
        if wins.any():
            arcs = np.radians(DISTANCES_DEG[wins])
            sigma[wins] = _integrate(branch.phase, np.degrees(slopes[wins]), arcs, profile)
            best[wins] = times[wins]
    known = np.isfinite(best)
    if not known.any():
        return sigma
    return np.column_stack([np.interp(DISTANCES_DEG, DISTANCES_DEG[known], each[known]) for each in sigma.T])


def _integrate(phase: Any, ray_parameters: Floats, arcs: Floats, profile: tuple[Floats, Floats]) -> Floats:
    turn, time, vertical, start_radius, end_radius = _path(phase, ray_parameters[:, None], arcs[:, None])
    end_angle = np.cumsum(turn, axis=1)
    start = np.interp(start_radius, *profile)[..., None] * legendre(end_angle - turn)
    end = np.interp(end_radius, *profile)[..., None] * legendre(end_angle)
    strain = (start + end) / 2 * time[..., None] + (end - start) * vertical[..., None]
    return np.asarray(-2 / 3 * strain.sum(axis=1))


def _path(phase: Any, ray_parameter: Floats, arc: Floats) -> Floats:
    """Angle, time, mean q, and first and last radius of each step of each ray, from source to station."""
    legs = [
        _crossing(phase.tau_model, branch, is_p, is_down, ray_parameter)
        for branch, is_p, is_down in zip(phase.branch_seq, phase.wave_type, phase.down_going, strict=True)
    ]
    if phase.head_or_diffract_seq:
        # What the legs leave of the arc is run along the boundary, at the foot of the way down.
        foot = (
            max(index for index, is_down in enumerate(phase.down_going) if is_down)
            if any(phase.down_going)
            else 0
        )
        rest = (arc - sum(leg[0].sum(axis=1, keepdims=True) for leg in legs)) / _GRAZING_STEPS
        radius = legs[foot][4][:, -1:]
        step = np.array([rest, rest * ray_parameter, 0 * rest, radius, radius])
        legs.insert(foot + 1, np.repeat(step, _GRAZING_STEPS, axis=2))
    return np.concatenate(legs, axis=2)


def _crossing(model: Any, branch: int, is_p: bool, is_down: bool, ray_parameter: Floats) -> Floats:
    """The steps through one of TauP's depth ranges, in each layer of which r / v is a power of r."""
    span = model.tau_branches[0, branch]
    layers = model.s_mod.p_layers if is_p else model.s_mod.s_layers
    inside = (layers["top_depth"] >= span.top_depth) & (layers["bot_depth"] <= span.bot_depth)
    layers = layers[inside & (layers["bot_depth"] > layers["top_depth"])]
    top, bottom = (
        np.maximum(model.radius_of_planet - layers[key], 1e-3) for key in ("top_depth", "bot_depth")
    )
    upper, lower = (np.maximum(layers[key], 1e-4) for key in ("top_p", "bot_p"))
    lower = np.where(lower == upper, lower * (1 - 1e-9), lower)
    power = np.log(top / bottom) / np.log(upper / lower)

    is_reached = np.minimum.accumulate(upper) > ray_parameter
    lowest = np.maximum(lower, ray_parameter)
    q_top, q_bottom = (np.sqrt(np.maximum(each**2 - ray_parameter**2, 0)) for each in (upper, lowest))
    turn = is_reached * power * (np.arctan2(q_top, ray_parameter) - np.arctan2(q_bottom, ray_parameter))
    time = is_reached * power * (q_top - q_bottom)
    vertical = is_reached * (q_top + q_bottom) / 2
    top, bottom = np.broadcast_to(top, turn.shape), np.broadcast_to(bottom, turn.shape)
    if is_down:
        return np.array([turn, time, -vertical, top, bottom])
    return np.array([turn, time, vertical, bottom, top])[:, :, ::-1]

"""A fitted model's velocities beside a Herglotz-Wiechert inversion of the same curve, and ak135."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from analysis.structure.rays.fitting import LayerFit
from analysis.structure.rays.herglotz import MIN_POINTS, Cover, HerglotzProfile, herglotz_wiechert
from analysis.traveltimes.earth import taup_data_folder
from catalog.errors import QuakebookError
from catalog.values.sphere import Floats


@dataclass(frozen=True)
class VelocityProfile:
    """Velocities in km/s at each depth; NaN where a column has nothing to say."""

    wave: str
    fit: LayerFit
    herglotz: HerglotzProfile | None
    depth_km: Floats
    velocity: Floats
    velocity_error: Floats
    herglotz_velocity: Floats
    herglotz_error: Floats
    ak135_velocity: Floats


@cache
def _ak135_table() -> Floats:
    return np.loadtxt(taup_data_folder() / "ak135.tvel", skiprows=2)


def ak135_velocity(depth_km: ArrayLike, wave: str = "P") -> Floats:
    """Kennett, Engdahl and Buland (1995); on a discontinuity, the velocity below it."""
    table = _ak135_table()
    return np.asarray(np.interp(np.asarray(depth_km, float) + 1e-9, table[:, 0], table[:, 1 + (wave == "S")]))


def velocity_profile(
    fit: LayerFit, wave: str = "P", step_km: float = 100.0, seed: int = 0
) -> VelocityProfile:
    """Tabulate from the surface to the deepest ray, at every step and just under the crust."""
    if not 0.1 <= step_km < np.inf:
        raise QuakebookError(f"the step must be 0.1 km or more, not {step_km:g}")
    crust_km = fit.layering.crust.thickness_km
    depth = np.union1d(np.arange(0, fit.sampled_km[1], step_km), [crust_km])
    herglotz, nothing = _invert_directly(fit, seed), np.full(len(depth), np.nan)
    return VelocityProfile(
        wave=wave,
        fit=fit,
        herglotz=herglotz,
        depth_km=depth,
        velocity=fit.earth.velocity(depth),
        velocity_error=np.where(depth < crust_km, np.nan, fit.velocity_error(depth)),
        herglotz_velocity=herglotz.velocity(depth) if herglotz else nothing,
        herglotz_error=herglotz.velocity_error(depth) if herglotz else nothing,
        ak135_velocity=ak135_velocity(depth, wave),
    )


def _invert_directly(fit: LayerFit, seed: int) -> HerglotzProfile | None:
    """The fit only says which rays stay in the cover, and gives the cover of a deep source."""
    cover = Cover(fit.earth, max(fit.layering.crust.thickness_km, fit.depth_km), fit.depth_km)
    usable = fit.deepest_km > cover.base_km
    if len(np.unique(fit.distance_km[usable])) < MIN_POINTS:
        return None
    return herglotz_wiechert(fit.distance_km[usable], fit.travel_time_s[usable], cover, seed)

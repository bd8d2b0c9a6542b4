"""Builds the tables of an Earth model from ObsPy's TauP."""

from typing import Any

import numpy as np

from analysis.traveltimes import ellipticity, rays
from analysis.traveltimes.phases import RECIPES
from analysis.traveltimes.tables import DEPTHS_KM, DISTANCES_DEG, MAX_DEPTH_KM, TableModel
from catalog.values.sphere import Floats

# TauP has no upgoing ray from the very surface, and a source on a discontinuity is in neither layer.
_HAIR_KM = 0.001


def tabulate(name: str, tau_model: Any) -> TableModel:
    velocities = tau_model.s_mod.v_mod
    depths = _depth_nodes(velocities.get_discontinuity_depths())
    times = np.full((len(RECIPES), len(depths), len(DISTANCES_DEG)), np.nan, np.float32)
    limits = np.full((2, len(RECIPES), len(depths)), np.nan)
    for level, depth in enumerate(depths):
        source_model = tau_model.depth_correct(max(float(depth), _HAIR_KM))
        for index, recipe in enumerate(RECIPES.values()):
            if found := rays.branches(recipe, source_model):
                times[index, level], near, far = rays.curve(found, DISTANCES_DEG)
                limits[:, index, level] = near, min(far, recipe.reach_deg)
    _close_seams(depths)
    surface = np.array([velocities.evaluate_below(0, wave).item() for wave in "ps"])
    return TableModel(name, tuple(RECIPES), depths, times, limits, _ellipticity(tau_model), surface)


def _depth_nodes(discontinuities: Floats) -> Floats:
    """The standard depths, with one on each side of every discontinuity, where the times have a kink."""
    steps = discontinuities[(discontinuities > 0) & (discontinuities < MAX_DEPTH_KM)]
    clear = np.abs(DEPTHS_KM[:, None] - steps).min(axis=1, initial=np.inf) > 2 * _HAIR_KM
    return np.unique(np.concatenate([DEPTHS_KM[clear], steps - _HAIR_KM, steps + _HAIR_KM]))


def _close_seams(depths: Floats) -> None:
    """Puts a source that lies exactly on a discontinuity into the layer above."""
    for level in np.flatnonzero(np.diff(depths) < 3 * _HAIR_KM):
        depths[level] = (depths[level] + depths[level + 1]) / 2 + _HAIR_KM / 100


def _ellipticity(tau_model: Any) -> Floats:
    profile = ellipticity.flattening_profile(tau_model.s_mod.v_mod)
    table = np.zeros((len(RECIPES), len(ellipticity.DEPTHS_KM), len(ellipticity.DISTANCES_DEG), 3))
    for level, depth in enumerate(ellipticity.DEPTHS_KM):
        source_model = tau_model.depth_correct(float(depth))
        for index, recipe in enumerate(RECIPES.values()):
            found = rays.branches(recipe, source_model)
            # A phase that does not leave this depth keeps the values from above, for the depths between.
            table[index, level] = (
                ellipticity.coefficients(found, profile) if found else table[index, level - 1]
            )
    return table

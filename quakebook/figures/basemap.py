"""The coastline under a map: Natural Earth's 1:10m land (public domain), good to a few kilometres."""

import math
from functools import cache
from importlib.resources import files

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import NDArray

Points = NDArray[np.float64]

_CELLS_ACROSS = 1200
_EDGE_DEG = 179.99


def draw_coastline(axes: Axes, color: str = "0.55", linewidth: float = 0.6) -> Line2D:
    """Draw the coast on longitude and latitude axes, under the data. Set the limits first; they are kept.

    Longitudes may run past 180, as on a map centred on the Pacific.
    """
    west, east = sorted(axes.get_xlim())
    south, north = sorted(axes.get_ylim())
    longitudes, latitudes = coastline_within(west, east, south, north).T
    line = Line2D(longitudes, latitudes, color=color, linewidth=linewidth, zorder=0.8, label="_coastline")
    axes.add_artist(line)  # unlike `plot`, this leaves the data limits alone
    return line


def coastline_within(west: float, east: float, south: float, north: float) -> Points:
    """Longitudes and latitudes, NaN between strokes, with no more detail than a map of this size shows."""
    margin = 1 + (east - west) / 20
    turns = range(max(-2, math.floor((west + 180) / 360)), min(3, math.ceil((east + 180) / 360)))
    strokes = [np.empty((0, 2))]
    for turn in turns:
        points = _coastline() + np.array([360 * turn, 0])
        near = (points > (west - margin, south - margin)) & (points < (east + margin, north + margin))
        inside = near.all(axis=1)
        points[~inside] = np.nan
        strokes.append(points[inside | np.roll(inside, 1)])
    return _thinned(np.concatenate(strokes), max(east - west, north - south, 1e-6) / _CELLS_ACROSS)


def _thinned(points: Points, cell_deg: float) -> Points:
    """Drop each point that falls in the same cell as the one before it."""
    cells = np.round(points / cell_deg)
    moved = (cells != np.roll(cells, 1, axis=0)).any(axis=1)
    return np.asarray(points[moved])


@cache
def _coastline() -> Points:
    with (
        (files("quakebook.figures") / "data" / "coastline.npz").open("rb") as stream,
        np.load(stream) as data,
    ):
        arcs = np.split(data["steps"].T, np.cumsum(data["lengths"])[:-1])
        gap = np.full((1, 2), np.nan)
        grid = np.concatenate([part for arc in arcs for part in (np.cumsum(arc, axis=0), gap)])
        points: Points = grid * data["scale"] + data["translate"]
    # Land is cut along the date line, and those cuts are not coast.
    points[np.abs(points[:, 0]) > _EDGE_DEG] = np.nan
    return points

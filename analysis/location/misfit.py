"""How the fit worsens away from a location."""

from dataclasses import dataclass

import numpy as np

from analysis.location.results import Location
from analysis.traveltimes.model import TravelTimeModel
from analysis.traveltimes.tables import tabulated
from catalog.values import sphere
from catalog.values.sphere import Floats

_NODES = 41


@dataclass(frozen=True)
class MisfitMap:
    offsets_km: Floats  # of the nodes from the epicentre, the same eastward and northward
    rms_s: Floats  # by northward and eastward node


def misfit_map(location: Location, model: TravelTimeModel, reach_km: float) -> MisfitMap:
    """The weighted RMS residual at each node, with the location's depth, phases and weights.

    The origin time is fitted afresh at each node, and so is the clock of each station that gives only S-P.
    """
    tables, used = tabulated(model), [each for each in location.readings if each.use]
    offsets = np.linspace(-reach_km, reach_km, _NODES)
    east, north = np.meshgrid(offsets, offsets)
    arc, bearing = np.hypot(east, north) / sphere.KM_PER_DEGREE, np.degrees(np.arctan2(east, north))
    latitude, longitude = sphere.destination(location.latitude, location.longitude, bearing, arc)
    columns = [(e.reading.latitude, e.reading.longitude, e.residual_s, e.spread_s, e.weight) for e in used]
    station_latitude, station_longitude, residual, spread, weight = np.array(columns, np.float64).T
    distance = sphere.distance_deg(
        sphere.geocentric_latitude(latitude)[..., None],
        longitude[..., None],
        sphere.geocentric_latitude(station_latitude),
        station_longitude,
    )
    phases = np.array([tables.index[each.phase or ""] for each in used])
    times = tables.lookup(phases, distance, location.depth_km, beyond_deg=180)
    residuals = np.nan_to_num(residual - (times - times[_NODES // 2, _NODES // 2]))
    weight = np.nan_to_num(weight / spread**2)
    clocks = np.array(["" if each.use == "time" else f"at {each.reading.site}" for each in used])
    for clock in np.unique(clocks):
        same = clocks == clock
        residuals[..., same] -= (residuals[..., same] @ weight[same] / weight[same].sum())[..., None]
    return MisfitMap(offsets, np.sqrt(residuals**2 @ weight / weight.sum()))

"""Ray-theoretical times of the three PKP branches, and the path of DF in the inner core.

TauP is asked directly, once for the source depth: differential times need more than a table's accuracy,
and the turning depth needs the ray parameter.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from analysis.core_phases.inputs import Floats

# Nearer the B caustic than this, BC and AB are one diffracted arrival that ray theory does not describe.
CAUSTIC_SEPARATION_S = 0.1
_RAY_SEGMENTS = 400


@dataclass(frozen=True, eq=False)
class Prediction:
    """`times_s` holds DF, BC and AB; `depth_delays_s` a row of three for each depth phase, NaN if absent."""

    distance_deg: float
    times_s: Floats
    depth_delays_s: Floats
    turning_depth_km: float  # of DF, below the inner core's surface
    inner_core_time_s: float


class OutsideTriplicationError(Exception):
    """The three branches do not all arrive at this distance."""


class Triplication:
    """The PKP branches from one source depth."""

    def __init__(self, model: str, depth_km: float, depth_phases: tuple[str, ...] = ()) -> None:
        from obspy.taup import TauPyModel
        from obspy.taup.seismic_phase import SeismicPhase

        # A source at the very surface has no upgoing leg.
        earth = TauPyModel(model).model.depth_correct(max(round(depth_km, 2), 0.01))
        legs = ["", *(name[0] for name in depth_phases)]
        self._phases = [[SeismicPhase(leg + name, earth) for name in ("PKIKP", "PKP")] for leg in legs]
        velocities = earth.s_mod.v_mod
        layers = velocities.layers[velocities.layers["top_depth"] >= velocities.iocb_depth]
        depths = np.append(layers["top_depth"], layers["bot_depth"][-1])
        self._radii = (velocities.radius_of_planet - depths)[::-1]
        self._speeds = np.append(layers["top_p_velocity"], layers["bot_p_velocity"][-1])[::-1]

    @property
    def range_deg(self) -> tuple[float, float]:
        """From the B caustic to the C cusp, where BC grazes the inner core."""
        outer = self._phases[0][1]
        return float(np.degrees(outer.dist.min())), float(np.degrees(outer.dist[outer.ray_param.argmin()]))

    def predict(self, distance_deg: float) -> Prediction:
        direct = _branches(self._phases[0], distance_deg)
        if any(arrival is None for arrival in direct):
            raise OutsideTriplicationError(
                "outside the triplication ({:.1f}-{:.1f}°)".format(*self.range_deg)
            )
        times = _times(direct)
        if times[2] - times[1] < CAUSTIC_SEPARATION_S:
            raise OutsideTriplicationError("at the caustic, where BC and AB merge")
        delays = [_times(_branches(phases, distance_deg)) - times for phases in self._phases[1:]]
        path = self._inner_core_path(direct[0].ray_param)
        return Prediction(distance_deg, times, np.reshape(delays, (-1, 3)), *path)

    def _inner_core_path(self, ray_parameter: float) -> tuple[float, float]:
        """The ray turns where r/v = p and takes T = 2 ∫ η² dr / (r √(η² - p²)), with η = r/v."""
        turning = float(np.interp(ray_parameter, self._radii / self._speeds, self._radii))
        depth = float(self._radii[-1]) - turning
        # Integrating over u, with r = turning + depth u², removes the singularity at the turning point.
        u = (np.arange(_RAY_SEGMENTS) + 0.5) / _RAY_SEGMENTS
        radii = turning + depth * u**2
        eta = np.interp(radii, self._radii, self._radii / self._speeds)
        integrand = eta**2 / (radii * np.sqrt(eta**2 - ray_parameter**2)) * 2 * depth * u
        return depth, float(2 * integrand.mean())


def _branches(phases: list[Any], distance_deg: float) -> list[Any]:
    """TauP's DF, BC and AB arrivals, or None. It calls both BC and AB `PKP`; AB has the flatter ray."""
    inner, outer = phases
    df = inner.calc_time(distance_deg)
    steepest_first = sorted(outer.calc_time(distance_deg), key=lambda arrival: arrival.ray_param)
    return [
        df[0] if df else None,
        steepest_first[0] if len(steepest_first) > 1 else None,
        steepest_first[-1] if steepest_first else None,
    ]


def _times(arrivals: list[Any]) -> Floats:
    return np.array([np.nan if arrival is None else arrival.time for arrival in arrivals])

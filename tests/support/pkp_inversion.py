"""Putting synthetic records through the inversion, and scoring it."""

import numpy as np

from analysis.core_phases import CorePhaseSettings, Hypocentre, Seismogram, measure_core_phases
from analysis.core_phases.inversion.synthetics import pose_problem
from analysis.core_phases.windows import arrival_lags, cut_windows, select_records
from support.pkp_synthetics import DEPTH_KM, ORIGIN_S

SOURCE = Hypocentre(ORIGIN_S, 0.0, 0.0, DEPTH_KM)


def seismogram(record, **changes):
    values = {
        "station": record.station,
        "start_s": record.start_s,
        "interval_s": 1 / record.rate_hz,
        "samples": record.samples,
        "latitude": 0.0,
        "longitude": record.distance_deg,
    }
    return Seismogram(**values | changes)


def measure(array, source=SOURCE, runs=1, jobs=1, **settings):
    settings = CorePhaseSettings(runs=runs, **settings)
    return measure_core_phases([seismogram(record) for record in array], source, settings, jobs=jobs)


def problem_of(array, **settings):
    settings = CorePhaseSettings(**settings)
    usable, _ = select_records([seismogram(record) for record in array], SOURCE, settings)
    return pose_problem(cut_windows(usable, settings), arrival_lags(usable), settings)


def score(measurement, array):
    """Departures from the truth, and stated errors, as (record, [BC - DF, AB - BC, t*]); NaN if not measured."""
    truths = {record.station: [*record.differentials_s, record.t_star_s] for record in array}
    found = np.array(
        [
            [
                (e.value, e.error) if e else (np.nan, np.nan)
                for e in (each.bc_df_s, each.ab_bc_s, each.t_star_s)
            ]
            for each in measurement.records
        ]
    )
    return found[..., 0] - [truths[each.seismogram.station] for each in measurement.records], found[..., 1]

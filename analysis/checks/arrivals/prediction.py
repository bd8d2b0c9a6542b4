"""Working out distances and residuals for many earthquakes at once, and how closely each is read."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median

import numpy as np

from analysis.checks.arrivals.evidence import ARRIVAL_RULES, Arrival, Earthquake, Recording, Source
from analysis.checks.faults import Fault, ShiftTime
from analysis.checks.geometry.timing import Sighting, Testimony
from analysis.checks.slips import differ_in_one_digit
from analysis.checks.wording import clock, duration, lateness
from catalog.values.sphere import KM_PER_DEGREE, distance_deg
from catalog.values.times import HOUR, MINUTE

_FEWEST_TO_JUDGE, _FEWEST_FOR_SPREAD = 3, 8
_MAD_TO_SIGMA = 1.4826
_LARGEST_BIAS_S = 20.0
_WORST_SPREAD_S = 20.0  # beyond this, the origin foretells nothing
_MISPLACED_DEG = 1.0
_FIRST_ARRIVALS = ("P", "Pn", "Pg", "Pb")


def predict(
    earthquakes: Sequence[Earthquake], printed_km: Mapping[tuple[int, int], float], testimony: Testimony
) -> None:
    """Gives each recording its distance and each named arrival its residual.

    `printed_km` overrides the position of a station, by (event, station).
    """
    placed = [(quake.source, each) for quake in earthquakes if quake.source for each in quake.recordings]
    if not placed:
        return
    ends = [(s.latitude, s.longitude, each.site.latitude, each.site.longitude) for s, each in placed]
    arcs = distance_deg(*np.array(ends, np.float64).T).tolist()
    for (_, recording), arc in zip(placed, arcs, strict=True):
        km = printed_km.get((recording.earthquake.event_id, recording.site.station_id))
        recording.distance_deg = _trusted_arc(recording, arc, testimony) if km is None else km / KM_PER_DEGREE
    index = testimony.model.index
    named = [
        (s, each, one)
        for s, each in placed
        for one in each.arrivals
        if one.phase in index and each.distance_deg <= 180
    ]
    phases = np.array([index[str(one.phase)] for *_, one in named], np.intp)
    paths = np.array([(each.distance_deg, s.depth_km) for s, each, _ in named]).reshape(-1, 2).T
    for (*_, arrival), time in zip(named, testimony.model.lookup(phases, *paths).tolist(), strict=True):
        arrival.residual_s = arrival.epoch_s - time  # as yet, the origin time that it implies
    for quake in earthquakes:
        _calibrate(quake)
        _testify(quake, testimony)


def _trusted_arc(recording: Recording, arc: float, testimony: Testimony) -> float:
    """An agency's own distance stands in for a position that is missing or that it contradicts."""
    reported, source = recording.arrivals[0].distance_deg, recording.earthquake.source
    if reported is None or source is None:
        return arc
    if abs(reported - arc) > _MISPLACED_DEG + 0.02 * reported:
        testimony.disagree(
            recording.site.station_id, Sighting(source.latitude, source.longitude, 0, None, reported)
        )
        return reported
    testimony.agree(recording.site.station_id)
    return reported if math.isnan(arc) else arc


def _calibrate(quake: Earthquake) -> None:
    """Takes the origin time, the spread and each wave's bias from the medians of the earthquake's own readings."""
    arrivals = [one for each in quake.recordings for one in each.arrivals if one.residual_s == one.residual_s]
    firsts = {one.station_id: one.residual_s for one in reversed(arrivals) if one.phase in _FIRST_ARRIVALS}
    if quake.source and len(firsts) >= _FEWEST_TO_JUDGE:
        _settle_origin(quake, quake.source, list(firsts.values()))
    origin_s = quake.source.epoch_s if quake.source else None
    by_phase: dict[str, list[Arrival]] = defaultdict(list)
    for arrival in arrivals:
        by_phase[str(arrival.phase)].append(arrival)
    for phase, named in by_phase.items():
        if origin_s is not None and len(named) >= _FEWEST_FOR_SPREAD:
            bias = median(one.residual_s for one in named) - origin_s
            quake.bias_s[phase] = bias if abs(bias) <= _LARGEST_BIAS_S else 0.0
        for arrival in named:
            arrival.residual_s -= math.nan if origin_s is None else origin_s + quake.bias_s.get(phase, 0)


def _settle_origin(quake: Earthquake, source: Source, implied: list[float]) -> None:
    """`implied` are the origin times that the stations' first arrivals give."""
    middle, stated = median(implied), source.epoch_s
    spread = _MAD_TO_SIGMA * median(abs(time - middle) for time in implied)
    is_stated_sound = stated is not None and sum(
        abs(time - stated) <= quake.tolerance_s for time in implied
    ) >= max(2, len(implied) / 4)
    if spread <= _WORST_SPREAD_S and len(implied) >= _FEWEST_FOR_SPREAD:
        quake.spread_s = max(spread, 2.0)
        quake.tolerance_s = max(min(8 * quake.spread_s, 30.0), 4 * spread)
    if is_stated_sound:
        return
    if spread > _WORST_SPREAD_S:
        message = (
            f"The P times of {len(implied)} stations scatter by {duration(spread)} about this epicentre, "
            "so they are not checked against it"
        )
        quake.origin_fault, quake.source = Fault("warning", "events", quake.event_id, message), None
        return
    source.epoch_s = middle
    if stated is not None and source.origin_id is not None and abs(stated - middle) > quake.tolerance_s:
        quake.origin_fault = _wrong_origin_time(source.origin_id, stated, implied, quake.spread_s)


def _wrong_origin_time(origin_id: int, stated: float, implied: list[float], spread_s: float) -> Fault:
    late = stated - median(implied)
    message = f"The origin time {clock(stated)} is {lateness(late)} for the P of {len(implied)} stations"
    fault, shift = Fault("error", "origins", origin_id, message), -round(late / MINUTE) * MINUTE
    is_slip = shift % HOUR == 0 or differ_in_one_digit(clock(stated)[:5], clock(stated + shift)[:5])
    if is_slip and abs(late + shift) <= 2.5 * spread_s:
        fault.suggestion, fault.fix = clock(stated + shift), (ShiftTime("origins", origin_id, shift),)
    return fault


def _testify(quake: Earthquake, testimony: Testimony) -> None:
    if (source := quake.source) is None or source.epoch_s is None:
        return
    for recording in quake.recordings:
        for one in recording.arrivals:
            if one.phase not in ("P", "S") or one.distance_deg is not None or math.isnan(one.residual_s):
                continue
            if recording.is_plainly_due(one):
                testimony.agree(one.station_id)
            else:
                path = (source.latitude, source.longitude, source.depth_km)
                testimony.disagree(one.station_id, Sighting(*path, one.phase, one.epoch_s - source.epoch_s))


@ARRIVAL_RULES.rule(order=0)
def origin_misfit(quake: Earthquake) -> Iterator[Fault]:
    """An origin that most of its P times contradict."""
    if quake.origin_fault:
        yield quake.origin_fault

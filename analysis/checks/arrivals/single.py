"""One reading against the travel times: a slip in its hour or minute, another wave, or no wave at all.

The explanations of a misfit compete. Each has prior odds, times the Gaussian likelihood of the residual that
it leaves. The odds are judgements of which errors are common, and need only be right within a factor of a few.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from analysis.checks.arrivals.evidence import (
    ARRIVAL_RULES,
    CORE_WAVES,
    FASTEST_SURFACE_KM_S,
    P_WAVES,
    S_WAVES,
    Arrival,
    Earthquake,
    Recording,
    looseness,
)
from analysis.checks.faults import Fault
from analysis.checks.slips import differ_in_one_digit
from analysis.checks.wording import clock, duration, lateness
from catalog.values.times import DAY, HOUR, MINUTE

_SHADOW_DEG = 100.0  # beyond it the direct waves are too faint for old instruments
_LATER_WAVES = (
    "PP",
    "PPP",
    "SKS",
    "SKKS",
    "PS",
    "SS",
    "SSS",
    "ScS",
    "PcP",
    "SKP",
    "PKPdf",
    "PKPab",
    "P",
    "S",
)
_FIRST_SEEN_DEG = {
    "PP": 20,
    "PPP": 25,
    "SS": 20,
    "SSS": 25,
    "PS": 45,
    "SKS": 75,
    "SKKS": 85,
    "ScS": 15,
    "PcP": 20,
}
_USUAL_MISTAKES = {
    "P": ("PP", "PKPdf", "PKPab"),
    "S": ("SKS", "SKKS", "PS", "SS"),
    "PP": ("PPP", "SKP"),
    "PPP": ("PP",),
    "SS": ("SSS", "S", "PS"),
    "SSS": ("SS",),
}
_WORST_FIT_SIGMAS = 2.5
_DOUBT = 1.5  # an unusual explanation must fit this much more closely
_SURFACE_KM_S = (2.5, 4.6)  # where surface waves usually lie


class Explanation(NamedTuple):
    odds: float
    residual_s: float
    shift_s: float = 0.0
    phase: str | None = None


def _weighed(
    recording: Recording, arrival: Arrival, prior: float, residual: float, phase: str | None
) -> float:
    sigma = math.hypot(recording.earthquake.spread_s * looseness(phase), arrival.precision_s / 3)
    return (
        prior * math.exp(-0.5 * (residual / sigma) ** 2) / sigma
        if abs(residual) <= _WORST_FIT_SIGMAS * sigma
        else 0
    )


def _slip(recording: Recording, arrival: Arrival) -> Explanation | None:
    """Whole hours, one digit of the minutes, or a minute mark or two miscounted."""
    misfit = recording.misfit_s(arrival)
    hours = -round(misfit / HOUR) * HOUR
    if hours and not recording.is_off(arrival, hours):
        return Explanation(math.inf, misfit + hours, hours)
    shift = -round(misfit / MINUTE) * MINUTE
    is_one_digit = abs(shift) < HOUR and differ_in_one_digit(
        arrival.shifted_text(0)[:5], arrival.shifted_text(shift)[:5]
    )
    is_faint = recording.distance_deg > _SHADOW_DEG and arrival.phase in P_WAVES + S_WAVES
    if arrival.precision_s >= MINUTE or is_faint or not (is_one_digit or abs(shift) <= 2 * MINUTE):
        return None
    after = recording.misfit_s(arrival, shift)
    # A time that is printed twice alike is no slip of the OCR, so it must fit more closely to be believed.
    doubt = _DOUBT if len(recording.printings(arrival)) > 1 else 1.0
    return Explanation(_weighed(recording, arrival, 1.0, after * doubt, arrival.phase), after, shift)


def _other_waves(recording: Recording, arrival: Arrival) -> Iterator[Explanation]:
    taken = {one.phase for one in recording.arrivals if recording.is_plainly_due(one)}
    in_shadow = recording.distance_deg > 0.8 * _SHADOW_DEG
    for phase in _LATER_WAVES:
        if phase in recording.due and recording.distance_deg >= _FIRST_SEEN_DEG.get(phase, 0):
            is_usual = phase in _USUAL_MISTAKES.get(arrival.phase or "", ()) or {phase, arrival.phase} <= {
                *CORE_WAVES
            }
            prior = (3.0 if in_shadow else 0.5) if is_usual else 0.1
            residual = arrival.epoch_s - recording.due[phase]
            prior *= 0.2 if phase in taken else 1
            odds = _weighed(recording, arrival, prior, residual * (1 if is_usual else _DOUBT), phase)
            yield Explanation(odds, residual, phase=phase)


def _misfits(quake: Earthquake) -> Iterator[tuple[Recording, Arrival]]:
    """Named body waves that are not on time, or that do not reach the station at all."""
    for recording in quake.suspects:
        for arrival in recording.unexplained():
            if (
                arrival.kind == "body"
                and not recording.is_plainly_due(arrival)
                and not math.isnan(recording.origin_s)
            ):
                is_shadowed = arrival.phase in ("P", "S") and math.isnan(recording.misfit_s(arrival))
                is_copy = any(one.phase_id < arrival.phase_id for one in recording.printings(arrival))
                if (is_shadowed or recording.is_off(arrival)) and not is_copy:
                    yield recording, arrival


def _explanations(recording: Recording, arrival: Arrival) -> list[Explanation]:
    slip = None if math.isnan(recording.misfit_s(arrival)) else _slip(recording, arrival)
    found = [*_other_waves(recording, arrival), *([slip] if slip else [])]
    return sorted((one for one in found if one.odds > 0), key=lambda one: -one.odds)


def _misfit_text(recording: Recording, arrival: Arrival) -> str:
    misfit, where = recording.misfit_s(arrival), f"{recording.distance_deg:.0f}°"
    if math.isnan(misfit):
        return f"cannot be a direct {arrival.phase} at {where}"
    return (
        f"is {lateness(misfit)} for {arrival.phase} at {where} (due {clock(round(arrival.epoch_s - misfit))})"
    )


def _explained_text(recording: Recording, arrival: Arrival, ranked: list[Explanation]) -> str:
    def told(one: Explanation) -> str:
        return f"{one.phase or arrival.shifted_text(one.shift_s)} fits ({round(one.residual_s):+} s)"

    rivals = [one for one in ranked[1:2] if one.odds > ranked[0].odds / 10]
    return f"{_misfit_text(recording, arrival)}; {', or '.join(map(told, ranked[:1] + rivals))}"


@ARRIVAL_RULES.rule(order=4)
def wrong_hour(quake: Earthquake) -> Iterator[Fault]:
    """A reading that is out by whole hours."""
    for recording, arrival in _misfits(quake):
        if (ranked := _explanations(recording, arrival)) and ranked[0].odds == math.inf:
            yield recording.fault(
                arrival, "error", _explained_text(recording, arrival, ranked), ranked[0].shift_s
            )
    for recording in quake.suspects:
        for arrival in recording.unexplained():
            if (
                arrival.kind != "end"
                and not recording.is_possible(arrival)
                and (shift := _hours(recording, arrival))
            ):
                message = (
                    f"is impossible as printed, but possible {duration(shift)} "
                    f"{'later' if shift > 0 else 'earlier'}"
                )
                yield recording.fault(arrival, "error", message, shift)


def _hours(recording: Recording, arrival: Arrival) -> float | None:
    """The one whole number of hours that makes a time possible, where there is no residual to go by."""
    earliest, latest = recording.window(arrival)
    if arrival.kind in ("surface", "maximum") and not math.isnan(recording.origin_s):
        if recording.origin_s < arrival.epoch_s < latest:
            return None  # a body wave taken for the long waves is likelier
        latest, earliest = (recording.origin_s + recording.distance_km / speed for speed in _SURFACE_KM_S)
    elif not math.isnan(recording.misfit_s(arrival)) or earliest - HOUR / 4 < arrival.epoch_s < latest:
        return None
    first, last = (
        math.ceil((earliest - arrival.epoch_s) / HOUR),
        math.floor((latest - arrival.epoch_s) / HOUR),
    )
    return first * HOUR if first == last and abs(first) * HOUR <= DAY else None


@ARRIVAL_RULES.rule(order=5)
def wrong_minute(quake: Earthquake) -> Iterator[Fault]:
    """A reading that is out by whole minutes."""
    for recording, arrival in _misfits(quake):
        if (ranked := _explanations(recording, arrival)) and ranked[0].shift_s:
            is_impossible = arrival.epoch_s < recording.origin_s
            message = _explained_text(recording, arrival, ranked) + (
                "; as printed it is before the origin" * is_impossible
            )
            yield recording.fault(
                arrival, "error" if is_impossible else "warning", message, ranked[0].shift_s
            )


@ARRIVAL_RULES.rule(order=6)
def impossible_time(quake: Earthquake) -> Iterator[Fault]:
    """A time before the origin or the first wave, or long after the last."""
    for recording in quake.suspects:
        for arrival in recording.unexplained():
            start, (earliest, latest) = quake.start_s, recording.window(arrival)
            if start is not None and arrival.epoch_s + arrival.precision_s / 2 < start:
                origin = recording.origin_s if recording.due else quake.time.best if quake.time else start
                yield recording.fault(
                    arrival, "error", f"is {duration(origin - arrival.epoch_s)} before the earthquake"
                )
            elif arrival.kind is None and arrival.epoch_s < earliest and recording.due:
                first = min(recording.due.values())
                message = f"is {duration(first - arrival.epoch_s)} before any wave can arrive ({clock(round(first))})"
                yield recording.fault(arrival, "warning", message)
            elif (
                arrival.epoch_s > latest
                and start is not None
                and (arrival.kind in (None, "end", "coda") or not recording.due)
            ):
                yield recording.fault(
                    arrival, "warning", f"is {duration(arrival.epoch_s - start)} after the earthquake"
                )


@ARRIVAL_RULES.rule(order=7)
def other_phase(quake: Earthquake) -> Iterator[Fault]:
    """A reading that fits another wave better than its label."""
    for recording, arrival in _misfits(quake):
        if ranked := _explanations(recording, arrival):
            # Old bulletins call the first longitudinal wave P and the first transverse one S, at any distance.
            is_custom = (arrival.phase, ranked[0].phase) in (("P", "PKPdf"), ("S", "SKS"))
            message = _explained_text(recording, arrival, ranked)
            yield recording.fault(arrival, "note" if is_custom else "warning", message, phase=ranked[0].phase)


@ARRIVAL_RULES.rule(order=8)
def large_residual(quake: Earthquake) -> Iterator[Fault]:
    """A named wave far from its time, with no better name or time."""
    for recording, arrival in _misfits(quake):
        is_slow = arrival.epoch_s > recording.origin_s + recording.distance_km / FASTEST_SURFACE_KM_S
        among = "; it falls among the surface waves" * (is_slow and recording.is_possible(arrival))
        yield recording.fault(arrival, "warning", _misfit_text(recording, arrival) + among)


@ARRIVAL_RULES.rule(order=9)
def surface_wave_speed(quake: Earthquake) -> Iterator[Fault]:
    """Long waves or their maximum at a speed that no surface wave has."""
    for recording in (each for each in quake.suspects if not math.isnan(each.origin_s)):
        for arrival in recording.unexplained():
            if arrival.kind in ("surface", "maximum") and not recording.is_possible(arrival):
                speed = recording.distance_km / max(arrival.epoch_s - recording.origin_s, 1)
                ranked = sorted(_other_waves(recording, arrival), key=lambda one: -one.odds)
                best = ranked[0] if ranked and ranked[0].odds > 0 and arrival.kind == "surface" else None
                message = (
                    f"would have travelled at {speed:.1f} km/s, too "
                    f"{'fast' if speed > 3 else 'slow'} for a surface wave"
                )
                message += f"; {best.phase} fits ({best.residual_s:+.0f} s)" if best else ""
                yield recording.fault(arrival, "warning", message, phase=best.phase if best else None)

"""Choosing the usable records, then filtering, resampling and windowing them on one time grid."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from analysis.core_phases.inputs import CorePhaseSettings, Floats, Hypocentre, LeftOut, Seismogram
from analysis.core_phases.predictions import OutsideTriplicationError, Prediction, Triplication
from catalog.values.sphere import distance_deg, geocentric_latitude

MAX_COMMON_OFFSET_S = 8.0  # of the whole array from the model: origin time, depth and a slow rupture
MARGIN_S = 2.0
_NEEDED_AROUND_S = 3.0
_FLAT_S = 1.0
_CLIPPED_SAMPLES = 6
_OVERSAMPLING = 40  # per working sample, which makes linear interpolation exact to 1 part in 10,000


@dataclass(frozen=True, eq=False)
class Usable:
    """A record whose samples from `first` up to `stop` are unbroken and hold the three phases."""

    seismogram: Seismogram
    prediction: Prediction
    bc_s: float  # the predicted BC arrival, since 1970
    first: int
    stop: int


@dataclass(frozen=True, eq=False)
class Windows:
    """One row a record. Times count from the predicted BC; `mask` marks the samples that are fitted."""

    times_s: Floats
    filtered: Floats
    broadband: Floats  # only high-passed, and causally, so that onsets stay where they are
    mask: Floats
    pulse_s: float  # where the array's first strong BC pulse lies


class _UnusableError(Exception):
    pass


def select_records(
    seismograms: Sequence[Seismogram], hypocentre: Hypocentre, settings: CorePhaseSettings
) -> tuple[list[Usable], list[LeftOut]]:
    """One record a station, by distance, and the others with the reason."""
    triplication = Triplication(settings.model, hypocentre.depth_km, settings.depth_phases)
    channels = defaultdict(list)
    for seismogram in seismograms:
        channels[seismogram.network, seismogram.station, seismogram.channel, seismogram.file].append(
            seismogram
        )
    usable: dict[tuple[str | None, str], Usable] = {}
    left_out = []
    for pieces in sorted(channels.values(), key=lambda pieces: (pieces[0].station, pieces[0].interval_s)):
        head, distance = pieces[0], None
        try:
            distance = _distance(head, hypocentre)
            _require(head.is_vertical, "not a vertical component")
            _require((head.network, head.station) not in usable, "another record of this station is used")
            prediction = triplication.predict(distance)
            usable[head.network, head.station] = _covering_piece(pieces, prediction, hypocentre, settings)
        except (_UnusableError, OutsideTriplicationError) as reason:
            left_out.append(LeftOut(head, str(reason), distance))
    return sorted(usable.values(), key=lambda record: record.prediction.distance_deg), left_out


def _require(condition: object, reason: str) -> None:
    if not condition:
        raise _UnusableError(reason)


def _distance(seismogram: Seismogram, event: Hypocentre) -> float:
    latitude, longitude = seismogram.latitude, seismogram.longitude
    if latitude is None or longitude is None:
        raise _UnusableError("no station position")
    _require(abs(latitude) <= 90 and abs(longitude) <= 360, "impossible station position")
    source = geocentric_latitude(event.latitude), event.longitude
    return float(distance_deg(*source, geocentric_latitude(latitude), longitude))


def _covering_piece(
    pieces: list[Seismogram], prediction: Prediction, event: Hypocentre, settings: CorePhaseSettings
) -> Usable:
    arrivals = event.time_s + prediction.times_s
    start, end = arrivals.min() - _NEEDED_AROUND_S, arrivals.max() + _NEEDED_AROUND_S
    spanned = min(piece.start_s for piece in pieces) <= start and max(piece.end_s for piece in pieces) >= end
    _require(spanned, "does not span the predicted arrivals")
    touching = [piece for piece in pieces if piece.start_s < end and piece.end_s > start]
    whole = len(touching) == 1 and touching[0].start_s <= start and touching[0].end_s >= end
    _require(whole, "gap or overlap among the arrivals")
    piece = touching[0]
    _require(piece.interval_s * settings.high_hz < 0.5, f"sampled too slowly for {settings.high_hz:g} Hz")
    low, high = (round((edge - piece.start_s) / piece.interval_s) for edge in (start, end))
    _check_samples(piece.samples[low : high + 1], piece.interval_s)
    holes = np.flatnonzero(~np.isfinite(piece.samples))
    first, stop = holes[holes < low].max(initial=-1) + 1, holes[holes > high].min(initial=len(piece.samples))
    return Usable(piece, prediction, float(arrivals[1]), int(first), int(stop))


def _check_samples(samples: Floats, interval_s: float) -> None:
    _require(np.isfinite(samples).all(), "gap among the arrivals")
    _require(np.ptp(samples) > 0, "no signal: the trace is flat")
    steps = np.abs(np.diff(samples))
    held = (steps == 0) & ((samples[1:] == samples.max()) | (samples[1:] == samples.min()))
    _require(held.sum() < _CLIPPED_SAMPLES, "clipped")
    # A gap filled with a constant starts with a jump; a clean trace comes to rest gradually.
    moving = np.flatnonzero(steps)
    jumps = steps[moving[np.diff(moving, append=len(steps)) * interval_s >= _FLAT_S]]
    smallest_jump = max(3 * steps[steps > 0].min(), 1e-3 * np.ptp(samples))
    _require(not (jumps > smallest_jump).any(), "gap among the arrivals, filled with a constant")


def arrival_lags(records: Sequence[Usable]) -> Floats:
    """Predicted times after BC, as (record, direct then depth phases, branch); NaN where there is none."""
    direct = np.array([record.prediction.times_s - record.prediction.times_s[1] for record in records])
    delays = np.array([record.prediction.depth_delays_s for record in records])
    return np.concatenate([direct[:, None], direct[:, None] + delays], axis=1)


def cut_windows(records: Sequence[Usable], settings: CorePhaseSettings) -> Windows:
    lags, step = arrival_lags(records), settings.interval_s
    before = settings.lead_s + MARGIN_S
    after = settings.duration_s - settings.lead_s + MARGIN_S
    # Phases may move beyond the fitted samples; the slack keeps them from wrapping round in the FFT.
    slack = settings.max_shift_s + settings.max_residual_s - MARGIN_S
    start, end = np.nanmin(lags) - before, np.nanmax(lags) + after + max(slack, 1.0)
    count = 2 * fft.next_fast_len(int((end - start) / step / 2) + 1, real=True)
    reach = round(MAX_COMMON_OFFSET_S / step)
    times = (round(start / step) + np.arange(-reach, count + reach)) * step
    filtered, broadband, covered = np.stack(
        [_resample(record, times, settings) for record in records], axis=1
    )

    offset = _first_pulse(times, filtered, lags, np.linspace(-reach, reach, 2 * reach + 1) * step)
    kept = slice(offset, offset + count)
    pulse_s = (offset - reach) * step
    since_pulse = times[kept] - pulse_s
    earliest, latest = np.fmin.reduce(lags, axis=2)[..., None], np.fmax.reduce(lags, axis=2)[..., None]
    near = ((since_pulse >= earliest - before) & (since_pulse <= latest + after)).any(axis=1)
    mask = near * covered[:, kept]
    scale = np.maximum(np.abs(filtered[:, kept] * mask).max(axis=1, keepdims=True), np.finfo(float).tiny)
    return Windows(
        times[kept], filtered[:, kept] * mask / scale, broadband[:, kept] * mask / scale, mask, pulse_s
    )


def _resample(record: Usable, times_s: Floats, settings: CorePhaseSettings) -> Floats:
    """The band-passed trace, the broadband one and where they exist, at times after the predicted BC."""
    trace = record.seismogram
    start, settling = trace.start_s - record.bc_s, 5 / settings.low_hz
    first = max(record.first, int((times_s[0] - settling - start) / trace.interval_s))
    stop = min(record.stop, int((times_s[-1] + settling - start) / trace.interval_s))
    own_times = start + np.arange(first, stop) * trace.interval_s
    samples = np.asarray(trace.samples[first:stop], dtype=np.float64)
    samples = samples - np.polyval(np.polyfit(own_times, samples, 1), own_times)
    from_edge = np.minimum(own_times - own_times[0], own_times[-1] - own_times)
    samples *= np.sin(np.pi / 2 * np.minimum(from_edge, 1.0)) ** 2

    count = fft.next_fast_len(len(samples) + int(settling / trace.interval_s), real=True)
    spectra = fft.rfft(samples, count) * _filters(fft.rfftfreq(count, trace.interval_s), settings)
    factor = int(np.ceil(_OVERSAMPLING * trace.interval_s / settings.interval_s))
    fine = fft.irfft(spectra, count * factor) * factor
    fine_times = own_times[0] + np.arange(count * factor) * trace.interval_s / factor
    covered = (times_s >= own_times[0] + 1) & (times_s <= own_times[-1] - 1)
    return np.array([*(np.interp(times_s, fine_times, row) * covered for row in fine), covered])


def _filters(frequencies: Floats, settings: CorePhaseSettings) -> Floats:
    """Butterworth responses: a zero-phase band-pass, and a causal high-pass with an anti-alias roll-off."""
    rising = frequencies / settings.low_hz
    band = rising**4 / (1 + rising**4) / (1 + (frequencies / settings.high_hz) ** 8)
    s = 2j * rising
    broad = s**2 / (s**2 + np.sqrt(2) * s + 1) / (1 + (frequencies / (1.6 * settings.high_hz)) ** 12)
    return np.array([band, broad])


def envelope(traces: Floats) -> Floats:
    count = traces.shape[-1]
    analytic: Floats = np.abs(fft.ifft(2 * fft.rfft(traces, 2 * count), 2 * count))
    return analytic[..., :count]


def _first_pulse(times_s: Floats, traces: Floats, lags: Floats, offsets_s: Floats) -> int:
    """The index of the common offset at which all the predicted phases first meet strong energy.

    A geometric mean is high only if every phase does, so a large AB cannot pass for BC.
    """
    score = np.zeros(len(offsets_s))
    for level, phases in zip(envelope(traces), lags, strict=True):
        level = level / max(level.max(), np.finfo(float).tiny) + 0.05
        met = np.interp(phases[np.isfinite(phases)][:, None] + offsets_s, times_s, level)
        bc = np.interp(offsets_s, times_s, level)
        score += np.sqrt(bc * np.exp(np.log(met).mean(axis=0)))
    strong = int(np.argmax(score >= score.min() + 0.75 * np.ptp(score)))
    falling = np.flatnonzero(np.diff(score[strong:]) < 0)
    return strong + int(falling[0]) if len(falling) else len(score) - 1

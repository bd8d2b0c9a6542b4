"""Synthetic PKP records with known answers, and plain cross-correlation to compare with.

Nothing here uses the code under test. Times come from TauP's front end, pulses are analytic, the Hilbert
transform is scipy's, and attenuation is a minimum-phase filter built from its amplitude spectrum alone.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from obspy import Trace, UTCDateTime
from obspy.io.sac import SACTrace
from obspy.taup import TauPyModel
from scipy import signal

ORIGIN_S = 1_000_000_000.0
DEPTH_KM = 500.0
FINE_HZ = 200
LENGTH_S = 80
BC_AT_S = 30


def ricker(t):
    """Centred 1 s after the onset, with a peak frequency of 1 Hz."""
    x = (np.pi * (t - 1.0)) ** 2
    return (1 - 2 * x) * np.exp(-x)


def damped_sine(t):
    t = np.maximum(t, 0)
    return t * np.exp(-2.2 * t) * np.sin(2 * np.pi * 0.9 * t)


def two_shocks(t):
    return damped_sine(t) + 0.6 * damped_sine(1.2 * (t - 2.6))


@cache
def _model():
    return TauPyModel("ak135")


@cache
def ray_times(distance_deg, depth_km, leg=""):
    """DF, BC and AB."""
    (df,) = _model().get_travel_times(depth_km, distance_deg, [leg + "PKIKP"])
    bc, ab = _model().get_travel_times(depth_km, distance_deg, [leg + "PKP"])
    return np.array([df.time, bc.time, ab.time])


def attenuate(trace, t_star):
    """Causal by construction (Kolmogorov's factorisation), then advanced so that 1 Hz is not delayed."""
    count = 4 * len(trace)
    frequencies = np.fft.rfftfreq(count, 1 / FINE_HZ)
    cepstrum = np.fft.irfft(-np.pi * frequencies * t_star)
    cepstrum[1 : count // 2] *= 2
    cepstrum[count // 2 + 1 :] = 0
    logarithm = np.fft.rfft(cepstrum)
    logarithm -= 1j * frequencies * np.interp(1.0, frequencies, logarithm.imag)
    return np.fft.irfft(np.fft.rfft(trace, count) * np.exp(logarithm))[: len(trace)]


@dataclass
class Synthetic:
    """A station on the equator, `distance_deg` east of an event at 0, 0."""

    station: str
    distance_deg: float
    start_s: float
    rate_hz: float
    samples: np.ndarray
    predicted_s: np.ndarray  # DF, BC and AB, since 1970
    true_s: np.ndarray
    t_star_s: float

    @property
    def differentials_s(self):
        """BC - DF and AB - BC."""
        return np.diff(self.true_s)

    @property
    def overlaps(self):
        """Whether two phases arrive within the 2.5 s that a pulse lasts."""
        return self.differentials_s.min() < 2.5


def make_record(
    random,
    station,
    distance_deg,
    pulse=damped_sine,
    *,
    df_ratio=0.6,
    ab_ratio=0.7,
    df_to_noise=10.0,
    rate_hz=20,
    depth_km=DEPTH_KM,
    offset_s=0.0,
    echo=None,
    without=None,
):
    """`echo` is the ratio and extra delay of pPKP; `without` is the index of a branch to leave out."""
    predicted = ORIGIN_S + ray_times(distance_deg, depth_km)
    true = predicted + offset_s + random.uniform(-0.8, 0.8) + random.uniform(-0.4, 0.4, 3) * [1, 0, 1]
    t_star = random.uniform(0.1, 0.7)
    start = round(predicted[1] - BC_AT_S + random.uniform(-1, 1), 3)
    times = np.arange(LENGTH_S * FINE_HZ) / FINE_HZ
    pulses = [pulse(times - (arrival - start)) for arrival in true]
    if echo:
        later = true + ray_times(distance_deg, depth_km, "p") - ray_times(distance_deg, depth_km) + echo[1]
        pulses = [
            first + echo[0] * pulse(times - (at - start)) for first, at in zip(pulses, later, strict=True)
        ]
    phases = [df_ratio * attenuate(pulses[0], t_star), pulses[1], -ab_ratio * signal.hilbert(pulses[2]).imag]
    clean = sum(phase for branch, phase in enumerate(phases) if branch != without)[:: FINE_HZ // rate_hz]
    noise = random.normal(0, np.abs(phases[0]).max() / df_to_noise, len(clean))
    samples = (clean + noise) * 10 ** random.uniform(2, 4)
    return Synthetic(station, distance_deg, start, rate_hz, samples, predicted, true, t_star)


def make_array(seed, count=16, nearest=145.5, furthest=153.0, **options):
    random = np.random.default_rng(seed)
    # Denser at the near end, where the phases overlap.
    distances = np.round(nearest + (furthest - nearest) * np.linspace(0, 1, count) ** 1.6, 2)
    return [make_record(random, f"S{k:03}", float(at), **options) for k, at in enumerate(distances)]


def cross_correlate(record, pulse_s=2.5, search_s=0.6):
    """BC - DF and AB - BC from the record's own BC window, Hilbert-transformed for AB.

    It is given every advantage: the true BC onset, and a search too narrow to skip a cycle.
    """
    sections = signal.butter(2, [0.3, 2.0], "bandpass", fs=record.rate_hz, output="sos")
    trace = signal.resample_poly(signal.sosfiltfilt(sections, record.samples), FINE_HZ, record.rate_hz)
    first = round((record.true_s[1] - record.start_s - 0.2) * FINE_HZ)
    window = slice(first, first + round(pulse_s * FINE_HZ))
    lags = []
    for branch, source in ((0, trace), (2, -signal.hilbert(trace).imag)):
        correlation = signal.correlate(trace, source[window], "valid")
        candidates = (np.arange(len(correlation)) - first) / FINE_HZ
        near = np.abs(candidates - (record.predicted_s[branch] - record.predicted_s[1])) <= search_s
        lags.append(candidates[near][correlation[near].argmax()])
    return np.array([-lags[0], lags[1]])


def write_record(record, folder, file_format="SAC", *, station=True, event=True, depth_km=DEPTH_KM):
    """A file as a data centre would send it; only SAC keeps the positions."""
    header = {"station": record.station, "network": "XX", "channel": "BHZ", "sampling_rate": record.rate_hz}
    trace = Trace(record.samples.astype(np.float32), header | {"starttime": UTCDateTime(record.start_s)})
    sac = SACTrace.from_obspy_trace(trace)
    if station:
        sac.stla, sac.stlo, sac.stel = 0.0, record.distance_deg, 120.0
    if event:
        sac.evla, sac.evlo, sac.evdp, sac.o = 0.0, 0.0, depth_km, UTCDateTime(ORIGIN_S) - sac.reftime
    path = folder / f"{record.station}.{file_format.lower()}"
    sac.write(str(path)) if file_format == "SAC" else trace.write(str(path), file_format)
    return path

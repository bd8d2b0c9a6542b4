"""The forward problem of Garcia and Chevrot, for all records at once:

    S = g [R_DF A(t*) ∗ W(t - τ_DF) + W(t - τ_BC) + R_AB H ∗ W(t - τ_AB)]

A(f) = exp(-π f t*) exp(2 i f t* ln(f / 1 Hz)) is the causal constant-Q operator, so τ_DF is the time at
1 Hz. H(f) = i sgn f is the phase advance at a caustic (scipy's `hilbert` has the other sign; R_AB may take
either). The gain g stands for the unknown magnification and site response. A depth phase adds the same three
terms again, scaled and delayed. All is done on spectra, so shifts are not tied to samples.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from analysis.core_phases.inputs import CorePhaseSettings, Floats
from analysis.core_phases.windows import Windows

Traces = NDArray[np.float32]
Spectra = NDArray[np.complex64]
Indices = NDArray[np.intp]

# The columns of a table of unknowns, which has a row for each record. SHIFT moves all three phases;
# DF and AB move one, from its predicted place. Each depth phase adds a ratio and a delay.
GAIN, SHIFT, DF, AB, T_STAR, DF_RATIO, AB_RATIO, FIRST_DEPTH_COLUMN = range(8)

REFERENCE_HZ = 1.0
T_STAR_RANGE_S = (-0.3, 2.5)  # below zero too, or noise would bias small values upwards
MAX_RATIO = 5.0
MAX_DEPTH_DELAY_S = 4.0


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats
    waveform: Floats


@dataclass(frozen=True, eq=False)
class Problem:
    """Windowed records and the bounds on their unknowns. `starts_s` says where W's first sample is
    predicted in each window, as (record, direct then depth phases, branch), with NaN for no arrival."""

    data: Traces
    mask: Traces
    starts_s: Floats
    lower: Floats
    upper: Floats
    is_shared: NDArray[np.bool_]
    interval_s: float
    waveform_length: int
    pulse_index: int
    period_s: float

    def rows(self, chosen: Indices | slice) -> "Problem":
        return replace(
            self,
            data=self.data[chosen],
            mask=self.mask[chosen],
            starts_s=self.starts_s[chosen],
            lower=self.lower[chosen],
            upper=self.upper[chosen],
        )

    @property
    def sample_count(self) -> int:
        return int(self.data.shape[1])

    @property
    def depth_columns(self) -> range:
        """The column of each depth phase's ratio; its delay is in the next."""
        return range(FIRST_DEPTH_COLUMN, len(self.is_shared), 2)

    @cached_property
    def empty_misfits(self) -> Floats:
        """What each record's misfit is with no synthetic at all."""
        misfits: Floats = np.abs(self.data).sum(axis=1, dtype=np.float64) + 1e-12
        return misfits

    @cached_property
    def _frequencies(self) -> Traces:
        frequencies: Traces = fft.rfftfreq(self.sample_count, self.interval_s).astype(np.float32)
        return frequencies

    @cached_property
    def _dispersion(self) -> Traces:
        return 2 * self._frequencies * np.log(np.maximum(self._frequencies, 1e-9) / REFERENCE_HZ)

    def _delays(self, times_s: Floats) -> Traces:
        return (-2 * np.pi * times_s).astype(np.float32)[..., None] * self._frequencies

    def branch_responses(self, values: Floats) -> Spectra:
        """What turns W's spectrum into each phase, without the gain, as (branch, record, frequency)."""
        times = self.starts_s[:, 0].T + values[:, SHIFT]
        times[0] += values[:, DF]
        times[2] += values[:, AB]
        t_star, df_ratio, ab_ratio = values[:, T_STAR : AB_RATIO + 1].T.astype(np.float32)[..., None]
        angles = self._delays(times)
        angles[0] += t_star * self._dispersion
        angles[2] += np.pi / 2
        responses = _phasors(angles)
        responses[0] *= df_ratio * np.exp(-np.pi * t_star * self._frequencies)
        responses[2] *= ab_ratio
        if self.depth_columns:
            responses *= self._echoes(values)
        return responses

    def _echoes(self, values: Floats) -> Spectra:
        echoes = np.ones((3, len(values), len(self._frequencies)), dtype=np.complex64)
        for phase, column in enumerate(self.depth_columns, 1):
            delays = (self.starts_s[:, phase] - self.starts_s[:, 0]).T + values[:, column + 1]
            ratios = (np.isfinite(delays) * values[:, column]).astype(np.float32)
            echoes += ratios[..., None] * _phasors(self._delays(np.nan_to_num(delays)))
        return echoes

    def responses(self, values: Floats) -> Spectra:
        gains = values[:, GAIN, None].astype(np.float32)
        responses: Spectra = gains * self.branch_responses(values).sum(axis=0)
        return responses

    def spectrum(self, waveform: Floats) -> Spectra:
        spectrum: Spectra = fft.rfft(waveform.astype(np.float32), self.sample_count)
        return spectrum

    def traces(self, spectra: Spectra) -> Traces:
        traces: Traces = fft.irfft(spectra, self.sample_count) * self.mask
        return traces

    def synthetics(self, solution: Solution) -> Traces:
        return self.traces(self.responses(solution.values) * self.spectrum(solution.waveform))

    def misfits(self, solution: Solution) -> Floats:
        """The L1 misfit of each record."""
        misfits: Floats = np.abs(self.data - self.synthetics(solution)).sum(axis=1, dtype=np.float64)
        return misfits

    def scaled_misfits(self, values: Floats, spectrum: Spectra) -> tuple[Floats, Floats]:
        """The misfits, and the gains that give them: the least-squares ones of unchanged sign."""
        shapes = self.traces(self.branch_responses(values).sum(axis=0) * spectrum)
        signs = np.copysign(1, values[:, GAIN]).astype(np.float32)
        gains = np.vecdot(shapes, self.data) / (np.vecdot(shapes, shapes) + 1e-20)
        gains = signs * np.maximum(signs * gains, 1e-3)
        return np.abs(self.data - gains[:, None] * shapes).sum(axis=1).astype(np.float64), gains


def _phasors(angles: Traces) -> Spectra:
    # Several times faster than a complex exponential, which numpy does not vectorise.
    phasors = np.empty(angles.shape, dtype=np.complex64)
    phasors.real, phasors.imag = np.cos(angles), np.sin(angles)
    return phasors


def pose_problem(windows: Windows, lags_s: Floats, settings: CorePhaseSettings) -> Problem:
    step = settings.interval_s
    pulse_index = round(settings.lead_s / step)
    bounds = [
        (-np.inf, np.inf),
        (-settings.max_shift_s, settings.max_shift_s),
        *[(-settings.max_residual_s, settings.max_residual_s)] * 2,
        T_STAR_RANGE_S,
        (0.0, MAX_RATIO),
        (-MAX_RATIO, MAX_RATIO),
        *[(-MAX_RATIO, MAX_RATIO), (-MAX_DEPTH_DELAY_S, MAX_DEPTH_DELAY_S)] * len(settings.depth_phases),
    ]
    lower, upper = (np.tile(edge, (len(lags_s), 1)) for edge in np.transpose(bounds))
    return Problem(
        data=windows.filtered.astype(np.float32),
        mask=windows.mask.astype(np.float32),
        starts_s=lags_s + windows.pulse_s - pulse_index * step - windows.times_s[0],
        lower=lower,
        upper=upper,
        is_shared=np.arange(len(bounds)) >= (FIRST_DEPTH_COLUMN if settings.ratios_per_record else DF_RATIO),
        interval_s=step,
        waveform_length=round(settings.duration_s / step),
        pulse_index=pulse_index,
        period_s=_mean_period(windows.filtered, step),
    )


def _mean_period(traces: Floats, interval_s: float) -> float:
    power = (np.abs(fft.rfft(traces)) ** 2).sum(axis=0)
    return float(power.sum() / (power @ fft.rfftfreq(traces.shape[1], interval_s)))

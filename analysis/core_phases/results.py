"""What a measurement of core phases yields. What was not measured is None."""

from dataclasses import dataclass

from analysis.core_phases.inputs import CorePhaseSettings, Floats, Hypocentre, LeftOut, Seismogram
from analysis.core_phases.predictions import Prediction


@dataclass(frozen=True)
class Estimate:
    """A value and its standard error."""

    value: float
    error: float

    def shifted(self, amount: float) -> "Estimate":
        return Estimate(self.value + amount, self.error)

    def scaled(self, factor: float) -> "Estimate":
        return Estimate(self.value * factor, self.error * abs(factor))


@dataclass(frozen=True)
class Pick:
    """One branch on one record. `time_s` counts from 1970; its error leaves out that of W's onset."""

    phase: str
    time_s: Estimate | None
    predicted_s: float
    significance: float  # the amplitude over its standard error
    agreement: float  # the share of runs that found the same cycle
    fault: str | None  # why it is not measured

    @property
    def residual_s(self) -> Estimate | None:
        return self.time_s and self.time_s.shifted(-self.predicted_s)


@dataclass(frozen=True, kw_only=True, eq=False)
class RecordMeasurement:
    """One station's measurements. `fit` is the share of the record's L1 norm that the synthetic explains."""

    seismogram: Seismogram
    prediction: Prediction
    df: Pick
    bc: Pick
    ab: Pick
    bc_df_residual_s: Estimate | None
    ab_bc_residual_s: Estimate | None
    t_star_s: Estimate | None
    df_ratio: Estimate | None
    ab_ratio: Estimate | None
    fit: float
    correlation: float
    is_reversed: bool
    was_reannealed: bool
    times_s: Floats  # after the fitted BC onset
    observed: Floats  # filtered, with a peak of 1; NaN outside the window
    synthetic: Floats

    @property
    def picks(self) -> tuple[Pick, Pick, Pick]:
        return self.df, self.bc, self.ab

    @property
    def bc_df_s(self) -> Estimate | None:
        return self.bc_df_residual_s and self.bc_df_residual_s.shifted(
            self.bc.predicted_s - self.df.predicted_s
        )

    @property
    def ab_bc_s(self) -> Estimate | None:
        return self.ab_bc_residual_s and self.ab_bc_residual_s.shifted(
            self.ab.predicted_s - self.bc.predicted_s
        )

    @property
    def velocity_perturbation_percent(self) -> Estimate | None:
        """δv/v = δ(BC - DF) / T, averaged over the time T that DF spends in the inner core."""
        return self.bc_df_residual_s and self.bc_df_residual_s.scaled(100 / self.prediction.inner_core_time_s)

    @property
    def attenuation(self) -> Estimate | None:
        """10000 / Q = 10000 t* / T."""
        return self.t_star_s and self.t_star_s.scaled(1e4 / self.prediction.inner_core_time_s)

    @property
    def quality_factor(self) -> Estimate | None:
        return quality_factor(self.attenuation)


def quality_factor(attenuation: Estimate | None) -> Estimate | None:
    """Q from 10000 / Q; None where that is within two errors of zero, which leaves Q unbounded."""
    if attenuation is None or attenuation.value <= 2 * attenuation.error:
        return None
    return Estimate(1e4 / attenuation.value, 1e4 * attenuation.error / attenuation.value**2)


@dataclass(frozen=True)
class InnerCoreBin:
    """Means over the DF rays that turn between two depths below the inner core's surface."""

    top_km: float
    bottom_km: float
    record_count: int
    velocity_perturbation_percent: Estimate
    attenuation: Estimate  # 10000 / Q

    @property
    def quality_factor(self) -> Estimate | None:
        return quality_factor(self.attenuation)


@dataclass(frozen=True)
class DepthPhase:
    """Its amplitude over the direct phases', and its delay beyond the model's."""

    name: str
    ratio: Estimate
    delay_residual_s: Estimate


@dataclass(frozen=True, kw_only=True, eq=False)
class CorePhaseMeasurement:
    """The best of the runs, with errors. The two ratios are None when each record has its own."""

    hypocentre: Hypocentre
    settings: CorePhaseSettings
    records: tuple[RecordMeasurement, ...]
    left_out: tuple[LeftOut, ...]
    inner_core: tuple[InnerCoreBin, ...]
    df_ratio: Estimate | None
    ab_ratio: Estimate | None
    depth_phases: tuple[DepthPhase, ...]
    waveform: Floats
    waveform_times_s: Floats  # after its onset
    onset_error_s: float  # common to all absolute times; differential times are free of it
    misfit: float  # as a share of the records' L1 norm
    histories: tuple[tuple[float, ...], ...]  # each run's misfit at each temperature, then re-annealed twice
    warnings: tuple[str, ...]

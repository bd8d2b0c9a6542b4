"""Times and attenuation of the PKP branches DF, BC and AB, measured on an array's seismograms."""

from analysis.core_phases.inputs import CorePhaseSettings, Hypocentre, Seismogram
from analysis.core_phases.measurement import measure_core_phases
from analysis.core_phases.results import CorePhaseMeasurement, RecordMeasurement

__all__ = [
    "CorePhaseMeasurement",
    "CorePhaseSettings",
    "Hypocentre",
    "RecordMeasurement",
    "Seismogram",
    "measure_core_phases",
]

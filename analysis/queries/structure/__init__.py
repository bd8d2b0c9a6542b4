"""Earth structure from a catalogue, a CSV or a data frame."""

from analysis.queries.structure.curves import (
    ObservedCurve,
    invert_curve,
    observed_curve,
    save_fitted_model,
    stored_curve,
)
from analysis.queries.structure.moho import moho_depths, moho_from_lines
from analysis.queries.structure.readings import ReadingFilter
from analysis.queries.structure.regional import (
    interval_distances,
    regional_lines,
    time_differences,
    two_segments,
)

__all__ = [
    "ObservedCurve",
    "ReadingFilter",
    "interval_distances",
    "invert_curve",
    "moho_depths",
    "moho_from_lines",
    "observed_curve",
    "regional_lines",
    "save_fitted_model",
    "stored_curve",
    "time_differences",
    "two_segments",
]

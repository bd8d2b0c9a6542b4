"""Straight travel-time lines at regional distances, after Bockel (1972)."""

from analysis.structure.regional.line_fit import Line, major_axis, york_line
from analysis.structure.regional.phase_lines import RegionalLines, fit_regional_lines
from analysis.structure.regional.segments import TwoSegments, fit_two_segments
from analysis.structure.regional.time_differences import (
    TimeDifferenceFit,
    fit_time_differences,
    ratio_from_slope,
)

__all__ = [
    "Line",
    "RegionalLines",
    "TimeDifferenceFit",
    "TwoSegments",
    "fit_regional_lines",
    "fit_time_differences",
    "fit_two_segments",
    "major_axis",
    "ratio_from_slope",
    "york_line",
]

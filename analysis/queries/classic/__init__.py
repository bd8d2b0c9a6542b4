"""Dammann's methods, applied to the events of a catalogue."""

from analysis.queries.classic.arrivals import ArrivalChoice
from analysis.queries.classic.comparison import EventComparison, compare_curves
from analysis.queries.classic.displacement import EventDisplacement, locate_by_displacement, save_displacement
from analysis.queries.classic.mean_curve import EventCurve, mean_curve, save_mean_curve

__all__ = [
    "ArrivalChoice",
    "EventComparison",
    "EventCurve",
    "EventDisplacement",
    "compare_curves",
    "locate_by_displacement",
    "mean_curve",
    "save_displacement",
    "save_mean_curve",
]

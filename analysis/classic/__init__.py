"""The methods of Dammann (1925): location by displacement, the mean curve, and the comparison of curves."""

from analysis.classic.comparison import CurveComparison, compare_curve
from analysis.classic.displacement import Displacement, displace_epicentre
from analysis.classic.mean_curve import MeanCurve, fit_mean_curve

__all__ = [
    "CurveComparison",
    "Displacement",
    "MeanCurve",
    "compare_curve",
    "displace_epicentre",
    "fit_mean_curve",
]

"""Statistics of when and where earthquakes happen: counts, sequences, precursors and forecasts."""

from analysis.seismicity.b_value import BValue, estimate_b_value
from analysis.seismicity.completeness import b_value_stability, maximum_curvature
from analysis.seismicity.declustering import Clusters, decluster
from analysis.seismicity.omori import OmoriFit, fit_omori

__all__ = [
    "BValue",
    "Clusters",
    "OmoriFit",
    "b_value_stability",
    "decluster",
    "estimate_b_value",
    "fit_omori",
    "maximum_curvature",
]

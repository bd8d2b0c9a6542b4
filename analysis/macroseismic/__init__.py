"""Epicentre, magnitude and depth from felt reports."""

from analysis.macroseismic.attenuation import Equation, read_equations
from analysis.macroseismic.barycentre import barycentre
from analysis.macroseismic.felt_depth import FeltDepth, felt_depths
from analysis.macroseismic.grid_search import IntensityCentre, intensity_centre
from analysis.macroseismic.isoseismals import isoseismal_centre
from analysis.macroseismic.magnitude_depth import MagnitudeDepth, fit_magnitude_depth
from analysis.macroseismic.points import FeltEpicentre, FeltPoints
from analysis.macroseismic.study import FeltSettings, FeltStudy, study_felt_reports

__all__ = [
    "Equation",
    "FeltDepth",
    "FeltEpicentre",
    "FeltPoints",
    "FeltSettings",
    "FeltStudy",
    "IntensityCentre",
    "MagnitudeDepth",
    "barycentre",
    "felt_depths",
    "fit_magnitude_depth",
    "intensity_centre",
    "isoseismal_centre",
    "read_equations",
    "study_felt_reports",
]

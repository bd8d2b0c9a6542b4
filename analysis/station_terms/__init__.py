"""Station anomalies and a distance correction, solved together (Dorbath 1982)."""

from analysis.station_terms.joint import StationTerms, solve_station_terms
from analysis.station_terms.regression import TermRegression, regress_terms
from analysis.station_terms.selection import DORBATH_PKIKP, Selection
from analysis.station_terms.validation import validate_terms

__all__ = [
    "DORBATH_PKIKP",
    "Selection",
    "StationTerms",
    "TermRegression",
    "regress_terms",
    "solve_station_terms",
    "validate_terms",
]

"""Hypocentres and residuals from arrival times."""

from analysis.location.locator import locate
from analysis.location.readings import Reading
from analysis.location.results import Location, Unlocated

__all__ = ["Location", "Reading", "Unlocated", "locate"]

"""Value types shared by importers, methods and the database."""

from catalog.values.intensity import Intensity
from catalog.values.names import name_key
from catalog.values.times import TimeSpan, format_time, parse_period, parse_span, parse_time

__all__ = ["Intensity", "TimeSpan", "format_time", "name_key", "parse_period", "parse_span", "parse_time"]

"""Questions to the catalogue that need no method, answered as plain rows."""

from catalog.queries.selection import EventFilter, find_event, find_source, find_station, find_stations
from catalog.queries.source_text import source_bytes, source_lines

__all__ = [
    "EventFilter",
    "find_event",
    "find_source",
    "find_station",
    "find_stations",
    "source_bytes",
    "source_lines",
]

"""Questions to the catalogue that need no method, answered as plain rows. Each takes a connection."""

from catalog.queries.details import EventDetails, StationDetails, event_details, station_details
from catalog.queries.listings import list_corrections, list_events, list_findings, list_sources, list_stations
from catalog.queries.selection import EventFilter, find_event, find_source, find_station, find_stations
from catalog.queries.source_text import source_bytes, source_lines

__all__ = [
    "EventDetails",
    "EventFilter",
    "StationDetails",
    "event_details",
    "find_event",
    "find_source",
    "find_station",
    "find_stations",
    "list_corrections",
    "list_events",
    "list_findings",
    "list_sources",
    "list_stations",
    "source_bytes",
    "source_lines",
    "station_details",
]

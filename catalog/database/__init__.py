"""Opening, migrating and copying a catalogue."""

from catalog.database.fetching import Row, fetch_rows, fetch_value, stream_rows
from catalog.database.handle import Catalog, NoCatalogError

__all__ = ["Catalog", "NoCatalogError", "Row", "fetch_rows", "fetch_value", "stream_rows"]

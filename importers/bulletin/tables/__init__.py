"""The numbered tables: arrivals by station, and travel-time curves."""

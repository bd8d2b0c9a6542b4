"""Reports of counts, precursors, forecasts and sequences."""

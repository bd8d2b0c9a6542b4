"""Figures of counts, precursors, forecasts and sequences."""

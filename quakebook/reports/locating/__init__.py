"""Locations, residuals, magnitudes and travel times."""

"""Straight travel-time lines at regional distances, after Bockel (1972)."""

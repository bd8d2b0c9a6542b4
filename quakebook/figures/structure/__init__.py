"""Figures of Earth structure."""

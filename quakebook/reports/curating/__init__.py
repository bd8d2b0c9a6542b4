"""Findings, changes and new versions of a source."""

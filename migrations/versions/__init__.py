"""Revisions of the catalogue format, oldest first."""

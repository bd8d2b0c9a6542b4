"""Writing QuakeML."""

"""Writing ISF."""

"""Earth structure from readings."""

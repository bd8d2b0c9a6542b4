"""Results drawn as figures, one subject a module."""

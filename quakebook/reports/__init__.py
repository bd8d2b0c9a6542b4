"""Results laid out as terminal reports, one subject a module."""

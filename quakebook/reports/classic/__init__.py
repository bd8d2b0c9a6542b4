"""Reports of Dammann's methods."""

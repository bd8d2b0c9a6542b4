"""Rules on where the stations are: printed distances, coordinates and duplicates."""

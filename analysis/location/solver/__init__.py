"""The numerical core of the locator. Latitudes here are geocentric, and times count from a reference."""

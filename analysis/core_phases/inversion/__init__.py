"""Fitting the windowed records: the forward problem, the search and the errors."""

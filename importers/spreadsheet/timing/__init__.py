"""Putting a row's time together from one column or several."""

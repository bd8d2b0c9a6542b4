"""Fetch from a catalogue, call one method, return its result."""

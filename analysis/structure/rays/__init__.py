"""Rays in a layered sphere, and velocity against depth from a travel-time curve."""

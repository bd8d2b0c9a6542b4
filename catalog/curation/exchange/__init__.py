"""Corrections as a text file: written from one catalogue, replayed onto another."""

"""Locate and size earthquakes"""

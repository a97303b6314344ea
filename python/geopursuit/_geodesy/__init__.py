"""Quantities, tides, normal gravity and filters."""

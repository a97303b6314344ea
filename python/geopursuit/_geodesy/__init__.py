"""Quantities, tides, normal gravity, filters and coordinate reference systems."""

"""Gridded files, and xarray objects."""

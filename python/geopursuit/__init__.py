"""Downward continuation of satellite gravity data by matching pursuit."""

from ._observations import Observations

__all__ = ["Observations"]

"""Fits any model's parameters to the forecasts that it makes."""

from .search import fit

__all__ = ["fit"]

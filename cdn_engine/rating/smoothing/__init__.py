"""Hindsight: every past skill given all the games. docs/hindsight.md has the method."""

from .smoother import Smoothed, smooth, smoothed_means

__all__ = ["Smoothed", "smooth", "smoothed_means"]

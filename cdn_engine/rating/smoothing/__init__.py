"""Hindsight: every past skill given all the games. docs/reference/hindsight.md has the method."""

from .drift import with_drift_of
from .smoother import Smoothed, smooth, smoothed_means

__all__ = ["Smoothed", "smooth", "smoothed_means", "with_drift_of"]

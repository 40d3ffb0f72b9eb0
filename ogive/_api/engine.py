"""The names of `cdn_engine` that `ogive` exports too."""

from cdn_engine import Forecast, Rater, Skill

__all__ = ["Forecast", "Rater", "Skill"]

"""The names of `cdn_engine` that `ogive` exports too."""

from cdn_engine import Change, Changes, Forecast, Rater, Skill, Standing

__all__ = ["Change", "Changes", "Forecast", "Rater", "Skill", "Standing"]

"""The default model: a chain-shaped cumulative distribution network for each game."""

from .model import Cdn

__all__ = ["Cdn"]

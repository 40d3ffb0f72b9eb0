"""Compares the models' forecasts on the stored games."""

from .results import Evaluation
from .stages import evaluate, rerun

__all__ = ["Evaluation", "evaluate", "rerun"]

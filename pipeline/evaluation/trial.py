"""Tries new parameters against those in use, on games that neither was fitted on."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from cdn_engine.rating.model import Model

from ..rating.replay import replay
from ..runner import Runner
from ..store.database import Database
from .held_out import HeldOutReplay
from .intervals import margins
from .scoring import DECIDED, LOG_LOSS


class Trial(NamedTuple):
    """The log losses are None if no game had a winner, and the margin if too few had."""

    trial_games: int
    incumbent_log_loss: float | None
    challenger_log_loss: float | None
    margin: float | None

    @property
    def favours_challenger(self) -> bool:
        return (self.challenger_log_loss or 0.0) < (self.incumbent_log_loss or 0.0)


def run_trial(
    db: Database,
    pool: int,
    incumbent: Model,
    challenger: Model,
    positions: range,
    seed: int,
    runner: Runner,
    scratch: Path,
) -> Trial:
    """Replay the pool with both models, and score them on the games at these positions."""
    both = HeldOutReplay(db, pool, {"incumbent": incumbent, "challenger": challenger}, positions)
    replay(iter([both]), "Trying new parameters", positions.stop, runner, scratch)
    old, new = (sums.blocks[0, :, LOG_LOSS] for sums in both.sums.values())
    decided = both.sums["incumbent"].blocks[0, :, DECIDED]
    if not (total := decided.sum()):
        return Trial(len(positions), None, None, None)
    (margin,) = margins((old - new)[np.newaxis], decided, seed).tolist()
    losses = float(old.sum() / total), float(new.sum() / total)
    return Trial(len(positions), *losses, None if np.isnan(margin) else margin)

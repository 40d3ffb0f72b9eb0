"""Tries new parameters against those in use, on games that neither was fitted on."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cdn_engine.rating.games import Floats, Ints
from cdn_engine.rating.model import Model, State
from cdn_engine.rating.scoring import score

from ..history.batches import BatchLoader, GameBatch, as_read_by
from ..history.partitions import partitions_of
from ..rating.replay import PoolReplay, replay
from ..rating.starting import first_checkpoint, starting_skills
from ..runner import Runner, Task
from ..store.database import Database
from .intervals import block_count, margins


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
    both = _Replay(db, pool, [incumbent, challenger], positions)
    replay(iter([both]), "Trying new parameters", positions.stop, runner, scratch)
    (decided, old), (_, new) = both.sums
    if not (total := decided.sum()):
        return Trial(len(positions), None, None, None)
    (margin,) = margins((old - new)[np.newaxis], decided, seed).tolist()
    losses = float(old.sum() / total), float(new.sum() / total)
    return Trial(len(positions), *losses, None if np.isnan(margin) else margin)


class _Replay(PoolReplay):
    def __init__(self, db: Database, pool: int, models: Sequence[Model], positions: range) -> None:
        loader, self._models, self._positions = BatchLoader(db, pool), models, positions
        seeded = starting_skills(db, pool, loader.pool_names)
        self._states = [first_checkpoint(m, loader.pool_names, seeded).state for m in models]
        self.sums = np.zeros((len(models), 2, block_count(len(positions))))
        needed = [p for p in partitions_of(db, pool) if p.first_position < positions.stop]
        self.batches = loader.batches(needed)

    def tasks(self, batch: GameBatch) -> list[Task]:
        place, count = batch.position - self._positions.start, len(self._positions)
        blocks = self.sums.shape[2]
        block = np.where((place >= 0) & (place < count), place * blocks // max(count, 1), -1)
        return [
            Task(f"try {model.name}", partial(_scored, model, state, batch, block, blocks), {})
            for model, state in zip(self._models, self._states, strict=True)
        ]

    def take(self, batch: GameBatch, results: list[tuple[State, Floats]]) -> None:
        self._states = [state for state, _ in results]
        self.sums += [sums for _, sums in results]

    def finish(self) -> None:
        """Do nothing: the sums are complete."""


def _scored(
    model: Model, start: State, batch: GameBatch, block: Ints, blocks: int
) -> tuple[State, Floats]:
    """Give the state after a batch, and each block's decided pairs and sum of log losses."""
    state = start.copy()
    forecast = model.rate(state, as_read_by(model, batch.games, batch.columns)).forecast
    scores = score(batch.games, forecast, block, blocks)
    return state, np.array([scores.decided, scores.log_loss_sum])

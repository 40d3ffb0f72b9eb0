"""Scores models on a pool's held-out games. It goes batch by batch, so that memory does not grow
with the games."""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial

import numpy as np
import polars as pl

from cdn_engine.rating.games import Flags
from cdn_engine.rating.model import Model

from ..errors import OgiveError
from ..history.batches import BatchLoader, GameBatch
from ..history.partitions import partitions_of
from ..rating.replay import PoolReplay
from ..rating.starting import first_checkpoint, starting_skills
from ..runner import Task
from ..store.database import Database
from .intervals import block_count
from .newcomers import new_teams
from .outside import Outside
from .scoring import Scored, ScoringBatch, Sums, score_batch, score_forecast

_MOST_MODES = 50  # that get a slice of their own


class HeldOutReplay(PoolReplay):
    """Replays models from a pool's first game, and adds up in `sums` their scores on the games at
    these positions. With `outside` forecasts, only the games that have one are scored."""

    def __init__(
        self,
        db: Database,
        pool: int,
        models: Mapping[str, Model],
        positions: range,
        outside: Outside | None = None,
    ) -> None:
        self._models, self._positions, self._outside = dict(models), positions, outside
        self._loader = BatchLoader(db, pool)
        self._partitions = [p for p in partitions_of(db, pool) if p.first_position < positions.stop]
        names = self._loader.pool_names
        seeded = starting_skills(db, pool, names)
        self._states = {n: first_checkpoint(m, names, seeded).state for n, m in models.items()}
        self._played = np.zeros(len(names.aliases), np.int64)
        where = {"pool": pool, "start": positions.start, "stop": positions.stop}
        self._modes = [mode for (mode,) in db.rows("evaluation.modes", **where, most=_MOST_MODES)]
        # The position and the time key of each block's last game.
        self._ends = np.zeros((block_count(len(positions)), 2), np.int64)
        self._metrics: dict[str, list[pl.DataFrame]] = defaultdict(list)
        self.sums: dict[str, Sums] = {}
        self.batches = self._loader.batches(self._partitions if positions else [])

    def tasks(self, batch: GameBatch) -> list[Task]:
        batch = batch.between(0, min(batch.games.size, self._positions.stop - batch.position[0]))
        forecast, has_forecast = self._outside.forecast(batch) if self._outside else (None, True)
        scoring = self._scoring(batch, has_forecast)
        if self._outside and forecast is not None:
            self._add(self._outside.name, *score_forecast(forecast, scoring))
        return [
            Task(f"replay {name}", partial(score_batch, model, self._states[name], scoring), {})
            for name, model in self._models.items()
        ]

    def take(self, batch: GameBatch, results: list[Scored | str]) -> None:
        for name, result in zip(list(self._models), results, strict=True):
            if isinstance(result, str):
                self._drop(name, result)
                continue
            self._states[name] = result.end
            self._add(name, result.sums, result.metrics)

    def finish(self) -> None:
        """Do nothing: the sums are complete."""

    def _drop(self, name: str, reason: str) -> None:
        """Deal with a model that cannot rate these games."""
        raise OgiveError(reason, f"model {name}")

    def _add(self, name: str, sums: Sums, metrics: pl.DataFrame) -> None:
        self._metrics[name].append(metrics)
        self.sums[name] = sums.plus(self.sums[name]) if name in self.sums else sums

    def _scoring(self, batch: GameBatch, wanted: Flags | bool) -> ScoringBatch:
        first, count = self._positions.start, len(self._positions)
        games, blocks, modes = batch.games, len(self._ends), len(self._loader.pool_names.modes)
        position = batch.position
        scored = (position >= first) & wanted
        block = (position[scored] - first) * blocks // count
        last = np.flatnonzero(np.diff(block, append=-1))
        self._ends[block[last]] = np.column_stack([position, batch.time_key])[scored][last]
        partition_id = batch.partition_id[scored]
        cell = np.full(games.size, -1)
        keys, cell[scored] = np.unique(
            (partition_id * modes + games.mode[scored]) * blocks + block, return_inverse=True
        )
        slices = np.full(modes, -1)
        slices[self._modes] = np.arange(len(self._modes))
        of_cell = keys // blocks // modes, keys // blocks % modes, keys % blocks
        new = new_teams(games, self._played)
        return ScoringBatch(games, batch.columns, new, cell, *of_cell, blocks, slices)

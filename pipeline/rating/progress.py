"""One pool model on its way from a checkpoint to the last game, and the rows that it stores."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import polars as pl

from cdn_engine.rating.conversions import Imported
from cdn_engine.rating.model import State

from ..history.batches import GameBatch
from ..history.partitions import Partition
from ..history.pool_names import PoolNames
from ..runner import Runner, Task
from ..store import checkpoints
from ..store.database import Database
from .batch import RatedBatch, Terms, rate_batch
from .pool_models import PoolModel
from .starting import first_checkpoint, fresh_checkpoint, stored_checkpoint

# A long run saves a checkpoint to resume from whenever it has rated so many rows for each player.
ROWS_BETWEEN_CHECKPOINTS = 16


class Start(NamedTuple):
    """Where a pool model's rating starts."""

    pool_model: PoolModel
    position: int = 0
    shared: State | None = None  # the state there, but for its players
    goes_on: bool = False  # from its stored skills, and no skill moves but by its player's games


def last_checkpoint(db: Database, pool_model: PoolModel) -> Start:
    position = max(checkpoints.positions_of(db, pool_model.number), default=0)
    if not position:
        return Start(pool_model)
    shared = checkpoints.load_shared(db, pool_model.number, position)
    model = pool_model.build()
    goes_on = pool_model.skills_at == position and not (model.is_joint(shared) or model.is_static)
    return Start(pool_model, position, shared, goes_on)


class Progress:
    """`now` is the state after the batches so far, with a row for each of the loaded names."""

    def __init__(
        self,
        db: Database,
        start: Start,
        names: PoolNames,
        seeded: dict[int, Imported],
        partitions: Sequence[Partition],
    ) -> None:
        pool_model, position, shared, _ = start
        self._db, self._number, self._codes = db, pool_model.number, names.codes
        self._key = {"model": pool_model.model, "pool": pool_model.pool}
        self.model = model = pool_model.build()
        db.run("checkpoints.drop_after", pool_model=self._number, position=position)
        if shared:
            self._saved = stored_checkpoint(db, self._number, model, names, position, shared)
        else:
            self._saved = fresh_checkpoint(model, names)
        self.now = self._saved if shared else first_checkpoint(model, names, seeded)
        ends = [*checkpoints.positions_of(db, self._number), *(p.end for p in partitions)]
        labels = {partition.partition_id: partition.label for partition in partitions}
        keep = checkpoints.worth_keeping(ends)
        self._terms = Terms(pool_model.rated, pool_model.choice.fit_until, keep, labels)
        self._sums = db.frame("pool_models.open_metrics", **self._key, position=pool_model.rated)
        self._unsaved_rows = 0

    def task(self, batch: GameBatch, runner: Runner) -> Task:
        batch = batch.between(max(self.now.position - batch.position[0], 0), batch.games.size)
        work = partial(rate_batch, self.model, self.now, batch, self._terms, self._sums)
        name = f"rate {self.model.name} from {self._terms.labels[batch.partition_id[0]]}"
        return Task(name, work, {"runner": runner})

    def take(self, result: RatedBatch) -> Callable[[], None]:
        """Move on by a task's result, and give what stores it."""
        self.now, saves = result.end, result.kept
        self._unsaved_rows += result.history.height
        if self._unsaved_rows >= ROWS_BETWEEN_CHECKPOINTS * len(self._codes):
            self._unsaved_rows = 0
            saves = [*(kept for kept in saves if kept.position < self.now.position), self.now]
        return partial(self._write, result._replace(kept=saves))

    def _write(self, result: RatedBatch) -> None:
        db, history = self._db, result.history
        history = history.with_columns(player=pl.Series(self._codes).gather(history["player"]))
        db.append("_ogive.history_log", history, pool_model=self._number)
        db.append("_ogive.forecast_log", result.forecasts, pool_model=self._number)
        if result.metrics.height:
            first = result.metrics["partition_id"][0]
            db.run("pool_models.drop_metrics", **self._key, partition_id=first)
            db.append("_ogive.metrics", result.metrics, **self._key)
        db.run("pool_models.advance", **self._key, games=result.end.position)
        for checkpoint in result.kept:
            checkpoints.save(db, self._number, checkpoint, self._saved, self._codes)
            self._saved = checkpoint
        if result.kept:
            checkpoints.thin_out(db, self._number, self._terms.keep | {self._saved.position})

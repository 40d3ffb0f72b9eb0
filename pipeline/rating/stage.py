"""The rate stage, which brings every pool model up to its pool's last game."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import polars as pl

from ..history.batches import BatchLoader, GameBatch
from ..history.partitions import partitions_from, partitions_of
from ..history.pool_names import PoolNames
from ..records.summary import Summary, count
from ..runner import Runner, Task
from ..store.database import Database
from .batch import RatedBatch
from .current_skills import write_current_skills
from .pool_models import PoolModel, pool_models_of
from .progress import Progress, last_checkpoint
from .replay import PoolReplay, replay
from .starting import starting_skills


def rate_pools(db: Database, scratch: Path, runner: Runner, summary: Summary) -> None:
    """Rate the games that are not yet rated, and count them in `summary`."""
    stale: dict[int, list[PoolModel]] = {}
    for pool_model in pool_models_of(db):
        if not pool_model.skills_current:
            stale.setdefault(pool_model.pool, []).append(pool_model)
    for pool, pool_models in stale.items():
        rated = min(pool_model.rated for pool_model in pool_models)
        due = [partition for partition in partitions_of(db, pool) if partition.end > rated]
        summary.partitions += len(due)
        summary.rated += due[-1].end - rated if due else 0
    pools = (_Pool(db, pool, pool_models, runner) for pool, pool_models in stale.items())
    replay(pools, f"Rating {count(summary.rated, 'game')}", summary.rated, runner, scratch)


class _Pool(PoolReplay):
    """The pool models of one pool, which share each batch that is loaded."""

    def __init__(
        self, db: Database, pool: int, pool_models: Sequence[PoolModel], runner: Runner
    ) -> None:
        self._db, self._pool, self._runner = db, pool, runner
        self._pool_models = pool_models
        starts = [last_checkpoint(db, pool_model) for pool_model in pool_models]
        partitions = partitions_from(db, pool, min(start.position for start in starts))
        # Where new games only follow the old, only their players are loaded, and only they move.
        self._everyone = not (partitions and all(start.goes_on for start in starts))
        since = None if self._everyone else partitions[0].first_time_key
        self._names = PoolNames.load(db, pool, since)
        self._seeded = starting_skills(db, pool, self._names) if self._everyone else {}
        self._models = [
            Progress(db, each, self._names, self._seeded, partitions) for each in starts
        ]
        self._ordered: int = db.value("partitions.ordered_so_far", pool=pool)
        self.batches = BatchLoader(db, pool, self._names).batches(partitions)

    def tasks(self, batch: GameBatch) -> list[Task]:
        self._due = [each for each in self._models if each.now.position <= batch.position[-1]]
        return [each.task(batch, self._runner) for each in self._due]

    def take(self, batch: GameBatch, results: list[RatedBatch]) -> Callable[[], None]:
        writes = [each.take(result) for each, result in zip(self._due, results, strict=True)]
        return partial(self._write, batch, writes)

    def finish(self) -> None:
        for each, pool_model in zip(self._models, self._pool_models, strict=True):
            model, end = each.model, each.now
            if model.is_static and end.position:
                from .static import solve_static

                model, end = solve_static(self._db, pool_model, self._names, end)
            write_current_skills(
                self._db, model, self._pool, self._names, end, self._seeded, self._everyone
            )

    def _write(self, batch: GameBatch, writes: list[Callable[[], None]]) -> None:
        columns = ("partition_id", "game", "position", "made_up_id")
        positions = pl.DataFrame({name: getattr(batch, name) for name in columns})
        with self._db.transaction():
            if (new := positions.filter(pl.col("position") >= self._ordered)).height:
                self._db.append("_ogive.positions", new, pool=self._pool)
                self._db.run("partitions.ordered", pool=self._pool, games=new["position"][-1] + 1)
            for write in writes:
                write()

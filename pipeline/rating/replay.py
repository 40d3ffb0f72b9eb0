"""The stage that brings every pool model up to the last partition.

Each round rates the next batch of a few pools with each of their models. Meanwhile one thread, the
only one to use the database, commits the round before and loads the round after.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from ..history.batches import BatchLoader, GameBatch
from ..history.partitions import Partition, partitions_of
from ..records.summary import Move, Summary, count
from ..runner import Runner, Task
from ..store import checkpoints
from ..store.database import Database
from .batch import RatedBatch, partition_of_each_game, rate_batch
from .current_skills import write_current_skills
from .pool_models import PoolModel, pool_models_of
from .starting import first_checkpoint, grown, starting_skills


def rate_pools(
    db: Database, progress_folder: Path, scratch: Path, runner: Runner, summary: Summary
) -> None:
    """Rate what is not yet rated, and add the counts and the largest moves to `summary`."""
    stale: dict[int, list[PoolModel]] = {}
    for pool_model in pool_models_of(db):
        if not pool_model.skills_current:
            stale.setdefault(pool_model.pool, []).append(pool_model)
    for pool, pool_models in stale.items():
        due = partitions_of(db, pool)[min(pool_model.rated for pool_model in pool_models) :]
        summary.partitions += len(due)
        summary.rated += sum(partition.games for partition in due)

    waiting = (_Pool(db, progress_folder, pool, pool_models) for pool, pool_models in stale.items())
    done, moves = 0, []
    with runner.observer.progress(f"Rating {count(summary.rated, 'game')}") as progress:
        while pools := list(islice(waiting, runner.pools_at_once)):
            for games in _rate_together(pools, scratch, runner):
                done += games
                progress(done / max(summary.rated, 1))
            moves += [move for pool in pools for move in pool.write_skills()]


def _rate_together(pools: Sequence["_Pool"], scratch: Path, runner: Runner) -> Iterator[int]:
    """Gives the number of games that each round has rated."""

    def load() -> list[_Round]:
        return [batch for pool in pools if (batch := next(pool.batches, None))]

    with ThreadPoolExecutor(1) as database:
        loading, writing = database.submit(load), list[Future[None]]()
        while rounds := loading.result():
            loading = database.submit(load)
            jobs = [job for each in rounds for job in each.jobs(runner)]
            results = iter(runner.spread(jobs, scratch, threads=True))
            _finish(writing)
            writing = [database.submit(each.take(results)) for each in rounds]
            yield sum(each.new_games for each in rounds)
        _finish(writing)


def _finish(futures: Sequence[Future[None]]) -> None:
    for future in futures:
        future.result()


class _Cursor:
    """A pool model on its way through the partitions."""

    def __init__(self, pool: "_Pool", pool_model: PoolModel, folder: Path) -> None:
        self.pool_model, self.model = pool_model, pool_model.build()
        self.file = folder / f"{pool_model.model}-{pool_model.pool}.snapshot"
        saved = checkpoints.load_file(self.file)
        if saved is None or saved.partition_id > pool_model.rated:
            self.file.unlink(missing_ok=True)
            saved = checkpoints.load(pool.db, pool_model.model, pool_model.pool, pool_model.rated)
        pool_names = pool.loader.pool_names
        self.now = (
            first_checkpoint(self.model, pool_names, pool.seeded)
            if saved is None
            else grown(self.model, pool_names, saved)
        )
        self.start = self.now.partition_id
        total, stored = (
            len(pool.partitions),
            checkpoints.parts(pool.db, pool_model.model, pool_model.pool),
        )
        worth = {
            partition_id
            for partition_id in range(total + 1)
            if checkpoints.is_worth_keeping(partition_id, total)
        }
        self.keep = worth - set(stored)


class _Pool:
    """The pool models of one pool, which share each batch that is loaded."""

    def __init__(
        self, db: Database, folder: Path, pool: int, pool_models: Sequence[PoolModel]
    ) -> None:
        self.db, self.pool = db, pool
        self.loader = BatchLoader(self.db, pool)
        self.partitions = partitions_of(self.db, pool)
        self.ordered: int = self.db.value("partitions.ordered_so_far", pool=pool)
        self.seeded = starting_skills(self.db, pool, self.loader.pool_names)
        self.cursors = [_Cursor(self, pool_model, folder) for pool_model in pool_models]
        self.batches = self._batches()

    def _batches(self) -> Iterator["_Round"]:
        start = min(cursor.start for cursor in self.cursors)
        for partitions in self.loader.batched(self.partitions[start:]):
            arrange = self.loader.fetch(partitions[0].first_time_key, partitions[-1].last_time_key)
            yield _Round(self, partitions, arrange)

    def write_skills(self) -> Iterator[Move]:
        pool_names = self.loader.pool_names
        for cursor in self.cursors:
            yield from write_current_skills(
                self.db, cursor.model, self.pool, pool_names, cursor.now, self.seeded
            )


class _Round:
    """One batch of one pool."""

    def __init__(
        self, pool: _Pool, partitions: Sequence[Partition], arrange: Callable[[], GameBatch]
    ) -> None:
        self._pool, self._partitions, self._arrange = pool, partitions, arrange
        self._cursors = [c for c in pool.cursors if c.start <= partitions[-1].partition_id]
        rated = min(cursor.pool_model.rated for cursor in pool.cursors)
        self.new_games = sum(p.games for p in partitions if p.partition_id >= rated)

    @cached_property
    def _batch(self) -> GameBatch:
        batch = self._arrange()
        del self._arrange  # and with it the rows as they were fetched
        return batch

    def jobs(self, runner: Runner) -> Iterator[Task]:
        first = self._partitions[0]
        for cursor in self._cursors:
            partitions = self._partitions[max(cursor.now.partition_id - first.partition_id, 0) :]
            skipped = partitions[0].first_position - first.first_position
            batch = self._batch.between(skipped, self._batch.games.size)
            fit_until = cursor.pool_model.choice.fit_until
            work = partial(rate_batch, cursor.model, cursor.now, batch, partitions, cursor.keep)
            name = f"rate {cursor.model.name} from {partitions[0].label}"
            yield Task(name, partial(work, fit_until), {"runner": runner})

    def take(self, results: Iterator[RatedBatch]) -> Callable[[], None]:
        """Move each pool model on by its result, and give what stores them."""
        taken = [(cursor, next(results)) for cursor in self._cursors]
        for cursor, result in taken:
            cursor.now = result.end
        return partial(self._write, taken)

    def _write(self, taken: list[tuple[_Cursor, RatedBatch]]) -> None:
        pool, db, end = self._pool, self._pool.db, self._partitions[-1].partition_id + 1
        with db.transaction():
            if end > pool.ordered:
                unordered = self._positions().filter(pl.col("partition_id") >= pool.ordered)
                db.append("_ogive.positions", unordered, pool=pool.pool)
                db.run("partitions.ordered", pool=pool.pool, partition_id=end)
            for cursor, result in taken:
                pool_model = {"model": cursor.pool_model.model, "pool": pool.pool}
                history, forecasts, metrics = (
                    # Partitions before `rated` were replayed only to get there.
                    rows[rows["partition_id"].search_sorted(cursor.pool_model.rated, "left") :]
                    for rows in (result.history, result.forecasts, result.metrics)
                )
                db.append("_ogive.history_log", history, pool_model=cursor.pool_model.number)
                db.append("_ogive.forecast_log", forecasts, pool_model=cursor.pool_model.number)
                db.append("_ogive.metrics", metrics, **pool_model)
                for checkpoint in result.kept:
                    checkpoints.save(db, cursor.pool_model.model, pool.pool, checkpoint)
                db.run(
                    "pool_models.advance",
                    **pool_model,
                    partition_id=max(end, cursor.pool_model.rated),
                )
        if end < len(pool.partitions):
            for cursor, result in taken:
                checkpoints.save_file(cursor.file, result.end)

    def _positions(self) -> pl.DataFrame:
        batch = self._batch
        return pl.DataFrame(
            {
                "partition_id": partition_of_each_game(self._partitions),
                "game": batch.game,
                "position": self._partitions[0].first_position + np.arange(len(batch.game)),
                "made_up_id": batch.made_up_id,
            }
        )

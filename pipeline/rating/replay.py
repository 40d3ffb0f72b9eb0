"""The loop that takes pools through their games, for a run and for an evaluation alike.

Each round works on the next batch of a few pools. Meanwhile one thread, the only one to use the
database, stores the round before and loads the round after.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from typing import Any

from ..history.batches import GameBatch
from ..runner import Runner, Task


class PoolReplay(ABC):
    """What is done with the games of one pool."""

    batches: Iterator[Callable[[], GameBatch]]  # as `BatchLoader.batches` gives them

    @abstractmethod
    def tasks(self, batch: GameBatch) -> list[Task]:
        """Give the work on a batch, which may be done on other machines."""

    @abstractmethod
    def take(self, batch: GameBatch, results: list[Any]) -> Callable[[], None] | None:
        """Move on by the results of those tasks, and give what stores them, if anything does."""

    @abstractmethod
    def finish(self) -> None:
        """Conclude, after the last batch."""


def replay(
    pools: Iterator[PoolReplay], label: str, games: int, runner: Runner, scratch: Path
) -> None:
    """Replay each pool to its end, and show the progress through so many `games`."""
    done = 0
    with runner.observer.progress(label) as progress:
        while together := list(islice(pools, runner.pools_at_once)):
            for size in _rounds(together, runner, scratch):
                done += size
                progress(min(done / max(games, 1), 1.0))
            for pool in together:
                pool.finish()


def _rounds(pools: Sequence[PoolReplay], runner: Runner, scratch: Path) -> Iterator[int]:
    """Give the number of games in each round, once it is done."""

    def load() -> list[tuple[PoolReplay, Callable[[], GameBatch]]]:
        return [(pool, arrange) for pool in pools if (arrange := next(pool.batches, None))]

    with ThreadPoolExecutor(1) as database:
        loading, writing = database.submit(load), list[Future[None]]()
        while loaded := loading.result():
            loading = database.submit(load)
            batches = [(pool, arrange()) for pool, arrange in loaded]
            tasks = [pool.tasks(batch) for pool, batch in batches]
            del loaded  # and with it the rows as they were fetched
            results = iter(
                runner.spread([t for each in tasks for t in each], scratch, threads=True)
            )
            for future in writing:
                future.result()
            taken = (
                p.take(b, list(islice(results, len(t))))
                for (p, b), t in zip(batches, tasks, strict=True)
            )
            writing = [database.submit(write) for write in taken if write]
            yield sum(batch.games.size for _, batch in batches)
        for future in writing:
            future.result()

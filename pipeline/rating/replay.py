"""The stage that brings every track up to the last partition.

Each round rates the next span of a few pools with each of their models. Meanwhile one thread, the
only one to use the database, commits the round before and loads the round after.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property, partial
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from ..partitioning.plan import Partition, partitions_of
from ..partitioning.spans import Span, SpanLoader
from ..runner import Job, Runner
from ..store import snapshots
from ..store.draft import Draft
from ..summary import Move, Summary, count
from .settle import settle
from .span import RatedSpan, part_of_each_game, rate_span
from .starting import first_snapshot, grown, starting_skills
from .tracks import Track, tracks_of

_MOVES_SHOWN = 5


def rate_pools(draft: Draft, runner: Runner, summary: Summary) -> None:
    """Rate what is not yet rated, and add the counts and the largest moves to `summary`."""
    db = draft.db
    unsettled: dict[int, list[Track]] = {}
    for track in tracks_of(db):
        if not track.settled:
            unsettled.setdefault(track.pool, []).append(track)
    for pool, tracks in unsettled.items():
        due = partitions_of(db, pool)[min(track.rated for track in tracks) :]
        summary.partitions += len(due)
        summary.rated += sum(partition.games for partition in due)

    waiting = (_Pool(draft, pool, tracks) for pool, tracks in unsettled.items())
    done, moves = 0, []
    with runner.observer.progress(f"Rating {count(summary.rated, 'game')}") as progress:
        while pools := list(islice(waiting, runner.pools_at_once)):
            for games in _rate_together(pools, draft, runner):
                done += games
                progress(done / max(summary.rated, 1))
            moves += [move for pool in pools for move in pool.settle()]
    if summary.replayed_from is not None:
        summary.moves = sorted(moves, key=lambda m: -abs(m.after - m.before))[:_MOVES_SHOWN]


def _rate_together(pools: Sequence["_Pool"], draft: Draft, runner: Runner) -> Iterator[int]:
    """Gives the number of games that each round has rated."""

    def load() -> list[_Round]:
        return [span for pool in pools if (span := next(pool.spans, None))]

    with ThreadPoolExecutor(1) as database:
        loading, writing = database.submit(load), list[Future[None]]()
        while rounds := loading.result():
            loading = database.submit(load)
            jobs = [job for each in rounds for job in each.jobs(runner)]
            results = iter(runner.spread(jobs, draft.scratch, threads=True))
            _finish(writing)
            writing = [database.submit(each.take(results)) for each in rounds]
            yield sum(each.new_games for each in rounds)
        _finish(writing)


def _finish(futures: Sequence[Future[None]]) -> None:
    for future in futures:
        future.result()


class _Cursor:
    """A track on its way through the partitions."""

    def __init__(self, pool: "_Pool", track: Track, folder: Path) -> None:
        self.track, self.model = track, track.build()
        self.file = folder / f"{track.model}-{track.pool}.snapshot"
        saved = snapshots.load_file(self.file)
        if saved is None or saved.part > track.rated:
            self.file.unlink(missing_ok=True)
            saved = snapshots.load(pool.db, track.model, track.pool, track.rated)
        roster = pool.loader.roster
        self.now = (
            first_snapshot(self.model, roster, pool.seeded)
            if saved is None
            else grown(self.model, roster, saved)
        )
        self.start = self.now.part
        total, stored = len(pool.partitions), snapshots.parts(pool.db, track.model, track.pool)
        worth = {part for part in range(total + 1) if snapshots.is_worth_keeping(part, total)}
        self.keep = worth - set(stored)


class _Pool:
    """The tracks of one pool, which share each span that is loaded."""

    def __init__(self, draft: Draft, pool: int, tracks: Sequence[Track]) -> None:
        self.db, self.pool = draft.db, pool
        self.loader = SpanLoader(self.db, pool)
        self.partitions = partitions_of(self.db, pool)
        self.ordered: int = self.db.value("partitions.ordered_so_far", pool=pool)
        self.seeded = starting_skills(self.db, pool, self.loader.roster)
        self.cursors = [_Cursor(self, track, draft.progress) for track in tracks]
        self.spans = self._spans()

    def _spans(self) -> Iterator["_Round"]:
        start = min(cursor.start for cursor in self.cursors)
        for partitions in self.loader.batched(self.partitions[start:]):
            arrange = self.loader.fetch(partitions[0].first_moment, partitions[-1].last_moment)
            yield _Round(self, partitions, arrange)

    def settle(self) -> Iterator[Move]:
        roster = self.loader.roster
        for cursor in self.cursors:
            yield from settle(self.db, cursor.model, self.pool, roster, cursor.now, self.seeded)


class _Round:
    """One span of one pool."""

    def __init__(
        self, pool: _Pool, partitions: Sequence[Partition], arrange: Callable[[], Span]
    ) -> None:
        self._pool, self._partitions, self._arrange = pool, partitions, arrange
        self._cursors = [c for c in pool.cursors if c.start <= partitions[-1].part]
        rated = min(cursor.track.rated for cursor in pool.cursors)
        self.new_games = sum(p.games for p in partitions if p.part >= rated)

    @cached_property
    def _span(self) -> Span:
        span = self._arrange()
        del self._arrange  # and with it the rows as they were fetched
        return span

    def jobs(self, runner: Runner) -> Iterator[Job]:
        first = self._partitions[0]
        for cursor in self._cursors:
            partitions = self._partitions[max(cursor.now.part - first.part, 0) :]
            skipped = partitions[0].first_position - first.first_position
            span = self._span.between(skipped, self._span.games.size)
            fit_until = cursor.track.choice.fit_until
            work = partial(rate_span, cursor.model, cursor.now, span, partitions, cursor.keep)
            name = f"rate {cursor.model.name} from {partitions[0].label}"
            yield Job(name, partial(work, fit_until), {"runner": runner})

    def take(self, results: Iterator[RatedSpan]) -> Callable[[], None]:
        """Move each track on by its result, and give what stores them."""
        taken = [(cursor, next(results)) for cursor in self._cursors]
        for cursor, result in taken:
            cursor.now = result.end
        return partial(self._write, taken)

    def _write(self, taken: list[tuple[_Cursor, RatedSpan]]) -> None:
        pool, db, end = self._pool, self._pool.db, self._partitions[-1].part + 1
        with db.transaction():
            if end > pool.ordered:
                unordered = self._positions().filter(pl.col("part") >= pool.ordered)
                db.append("_ogive.positions", unordered, pool=pool.pool)
                db.run("partitions.ordered", pool=pool.pool, part=end)
            for cursor, result in taken:
                track = {"model": cursor.track.model, "pool": pool.pool}
                history, forecasts, metrics = (
                    # Partitions before `rated` were replayed only to get from a snapshot to there.
                    rows[rows["part"].search_sorted(cursor.track.rated, "left") :]
                    for rows in (result.history, result.forecasts, result.metrics)
                )
                db.append("_ogive.history_log", history, track=cursor.track.number)
                db.append("_ogive.forecast_log", forecasts, track=cursor.track.number)
                db.append("_ogive.metrics", metrics, **track)
                for snapshot in result.kept:
                    snapshots.save(db, cursor.track.model, pool.pool, snapshot)
                db.run("tracks.advance", **track, part=max(end, cursor.track.rated))
        if end < len(pool.partitions):
            for cursor, result in taken:
                snapshots.save_file(cursor.file, result.end)

    def _positions(self) -> pl.DataFrame:
        span = self._span
        return pl.DataFrame(
            {
                "part": part_of_each_game(self._partitions),
                "game": span.game,
                "position": self._partitions[0].first_position + np.arange(len(span.game)),
                "made_up_id": span.made_up_id,
            }
        )

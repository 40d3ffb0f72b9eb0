"""The stage that brings every track up to the last partition.

Each round loads the next span of a few pools, rates it with each model, and hands the rows to a
thread that commits them while the next round is loaded and rated.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np
import polars as pl

from ..partitioning.plan import Partition, partitions_of
from ..partitioning.spans import Span, SpanLoader
from ..runner import Job, Runner
from ..store import snapshots
from ..store.database import Database
from ..store.draft import Draft
from ..summary import Move, Summary
from .settle import settle
from .span import RatedSpan, part_of_each_game, rate_span
from .starting import first_snapshot, grown, starting_skills
from .tracks import Track, tracks_of

Write = Callable[[Database], None]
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
    with (
        runner.observer.progress(f"Rating {summary.rated:,} games") as progress,
        closing(db.cursor()) as writer,
        ThreadPoolExecutor(1) as thread,
    ):
        while pools := list(islice(waiting, runner.pools_at_once)):
            written: Future[None] = thread.submit(lambda: None)
            while spans := [span for pool in pools if (span := next(pool.spans, None))]:
                jobs = [job for span in spans for job in span.jobs(runner)]
                results = iter(runner.spread(jobs, draft.scratch, threads=True))
                written.result()
                written = thread.submit(_write, writer, [span.take(results) for span in spans])
                done += sum(span.new_games for span in spans)
                progress(done / max(summary.rated, 1))
            written.result()
            moves += [move for pool in pools for move in pool.settle()]
    if summary.replayed_from is not None:
        summary.moves = sorted(moves, key=lambda m: -abs(m.after - m.before))[:_MOVES_SHOWN]


def _write(db: Database, writes: Sequence[Write]) -> None:
    for write in writes:
        write(db)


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
        count, stored = len(pool.partitions), snapshots.parts(pool.db, track.model, track.pool)
        worth = {part for part in range(count + 1) if snapshots.is_worth_keeping(part, count)}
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
        start = min(cursor.now.part for cursor in self.cursors)
        for partitions in self.loader.batched(self.partitions[start:]):
            span = self.loader.load(partitions[0].first_moment, partitions[-1].last_moment)
            yield _Round(self, partitions, span)

    def settle(self) -> Iterator[Move]:
        roster = self.loader.roster
        for cursor in self.cursors:
            yield from settle(self.db, cursor.model, self.pool, roster, cursor.now, self.seeded)


class _Round:
    """One span of one pool."""

    def __init__(self, pool: _Pool, partitions: Sequence[Partition], span: Span) -> None:
        self._pool, self._partitions, self._span = pool, partitions, span
        self._cursors = [c for c in pool.cursors if c.now.part <= partitions[-1].part]
        rated = min(cursor.track.rated for cursor in pool.cursors)
        self.new_games = sum(p.games for p in partitions if p.part >= rated)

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

    def take(self, results: Iterator[RatedSpan]) -> Write:
        """Move each track on by its result, and give what stores them."""
        taken = [(cursor, next(results)) for cursor in self._cursors]
        for cursor, result in taken:
            cursor.now = result.end
        return partial(self._write, taken)

    def _write(self, taken: list[tuple[_Cursor, RatedSpan]], db: Database) -> None:
        pool, end = self._pool, self._partitions[-1].part + 1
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

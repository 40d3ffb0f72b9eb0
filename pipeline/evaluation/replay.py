"""Replays every contest span by span, so that memory does not grow with the games."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Ints
from cdn_engine.rating.scoring import OUTCOMES

from ..errors import OgiveError
from ..partitioning.plan import Partition, partitions_of
from ..partitioning.spans import Span, SpanLoader
from ..rating.span import part_of_each_game
from ..rating.starting import first_snapshot, starting_skills
from ..runner import Job, Observer, Runner
from ..store.database import Database
from . import standings
from .entrants import ALWAYS, left_out
from .intervals import block_count
from .marking import DECIDED, LOG_LOSS, Marked, Sheet, Sums, mark
from .newcomers import new_teams
from .results import Contest, Standing

_MOST_MODES = 50  # that get a slice of their own
_CURVE_POINTS = 100


class Findings(NamedTuple):
    contests: list[Contest]  # without the models that could not rate their pool
    standings: list[Standing]
    details: dict[str, list[pl.DataFrame]]  # rows for the store, by table


def replay(
    db: Database, contests: Sequence[Contest], seed: int, runner: Runner, scratch: Path
) -> Findings:
    codes = dict(db.rows("sources.pools"))
    waiting = (_Replay(db, codes[contest.pool], contest) for contest in contests)
    found, totals = Findings([], [], {}), []
    games, done = sum(contest.games for contest in contests if contest.scored), 0
    with runner.observer.progress(f"Replaying {games:,} games") as progress:
        while pools := list(islice(waiting, runner.pools_at_once)):
            while due := [(p, sheet) for p in pools if (sheet := next(p.sheets, None))]:
                jobs = [job for pool, sheet in due for job in pool.jobs(sheet)]
                results = iter(runner.spread(jobs, scratch, threads=True))
                for pool, sheet in due:
                    pool.take(results, runner.observer)
                    done += sheet.games.size
                progress(done / games)
            for pool in pools:
                found.contests.append(pool.contest)
                if pool.sums:
                    totals.append(standings.one_slice(pool.sums, 0))
                    found.standings.extend(pool.standings(seed))
                    for table, rows in pool.details():
                        found.details.setdefault(table, []).append(rows)
    if len(contests) > 1:
        found.standings.extend(standings.of_all_pools(totals, seed))
    return found


class _Replay:
    """The models of one contest, which share each span that is loaded."""

    def __init__(self, db: Database, pool: int, contest: Contest) -> None:
        self.contest, self._loader = contest, SpanLoader(db, pool)
        self._partitions = [p for p in partitions_of(db, pool) if p.first_position < contest.games]
        roster = self._loader.roster
        seeded = starting_skills(db, pool, roster)
        self._models = {e.model: e.choice.build(e.model) for e in contest.entrants}
        self._states = {n: first_snapshot(m, roster, seeded).state for n, m in self._models.items()}
        self._played = np.zeros(len(roster.spellings), np.int64)
        where = {"pool": pool, "start": contest.unscored, "stop": contest.games}
        self._modes = [mode for (mode,) in db.rows("evaluation.modes", **where, most=_MOST_MODES)]
        # The position and the moment of each block's last game.
        self._ends = np.zeros((block_count(contest.scored), 2), np.int64)
        self._metrics: dict[str, list[pl.DataFrame]] = {name: [] for name in self._models}
        self.sums: dict[str, Sums] = {}
        batches = self._loader.batched(self._partitions) if contest.scored else ()
        self.sheets = (self._sheet(partitions) for partitions in batches)

    def jobs(self, sheet: Sheet) -> Iterator[Job]:
        for name, model in self._models.items():
            yield Job(f"replay {name}", partial(mark, model, self._states[name], sheet), {})

    def take(self, results: Iterator[Marked | str], observer: Observer) -> None:
        for name in list(self._models):
            result = next(results)
            if isinstance(result, str):
                self._drop(name, result, observer)
                continue
            self._states[name] = result.end
            self._metrics[name].append(result.metrics)
            self.sums[name] = (
                result.sums.plus(self.sums[name]) if name in self.sums else result.sums
            )

    def standings(self, seed: int) -> list[Standing]:
        modes = [self._loader.roster.modes[mode] for mode in self._modes]
        return standings.of_pool(self.contest.pool, self.sums, modes, seed)

    def details(self) -> Iterator[tuple[str, pl.DataFrame]]:
        labels = pl.Series([partition.label for partition in self._partitions])
        modes = pl.Series([mode or None for mode in self._loader.roster.modes], dtype=pl.String)
        for name, sums in self.sums.items():
            rows = pl.concat(self._metrics[name])
            rows = rows.with_columns(label=labels[rows["part"]], mode=modes[rows["mode"]])
            tables = {
                "evaluated_partitions": rows.drop("part"),
                "calibration": _calibration(sums),
                "loss_curves": _curve(sums, self._ends),
            }
            key = {"pool": pl.lit(self.contest.pool), "model": pl.lit(name)}
            yield from ((table, rows.with_columns(**key)) for table, rows in tables.items())

    def _sheet(self, partitions: Sequence[Partition]) -> Sheet:
        contest, first = self.contest, partitions[0].first_position
        span: Span = self._loader.load(partitions[0].first_moment, partitions[-1].last_moment)
        span = span.between(0, min(span.games.size, contest.games - first))
        games, blocks, modes = span.games, len(self._ends), len(self._loader.roster.modes)
        position = first + np.arange(games.size)
        scored = position >= contest.unscored
        block = (position[scored] - contest.unscored) * blocks // contest.scored
        last = np.flatnonzero(np.diff(block, append=-1))
        self._ends[block[last]] = np.column_stack([position, span.moment])[scored][last]
        part = part_of_each_game(partitions)[: games.size][scored]
        cell = np.full(games.size, -1)
        keys, cell[scored] = np.unique(
            (part * modes + games.mode[scored]) * blocks + block, return_inverse=True
        )
        slices = np.full(modes, -1)
        slices[self._modes] = np.arange(len(self._modes))
        of_cell = keys // blocks // modes, keys // blocks % modes, keys % blocks
        return Sheet(games, new_teams(games, self._played), cell, *of_cell, blocks, slices)

    def _drop(self, name: str, reason: str, observer: Observer) -> None:
        if name in ALWAYS:
            raise OgiveError(reason, f"model {name}")
        observer.warn(left_out(name, self.contest.pool, reason))
        del self._models[name]
        self.sums.pop(name, None)
        rest = tuple(entrant for entrant in self.contest.entrants if entrant.model != name)
        self.contest = self.contest._replace(entrants=rest)


def _calibration(sums: Sums) -> pl.DataFrame:
    scores = sums.totals
    outcome, slot = np.nonzero(scores.bin_pairs[0])
    return pl.DataFrame(
        {
            "outcome": pl.Series(OUTCOMES)[outcome],
            "bin": slot,
            "pairs": scores.bin_pairs[0, outcome, slot],
            "forecast": scores.bin_forecast[0, outcome, slot],
            "observed": scores.bin_observed[0, outcome, slot],
        }
    )


def _curve(sums: Sums, ends: Ints) -> pl.DataFrame:
    points = standings.merged(sums.blocks[0], _CURVE_POINTS)
    last = ends[np.arange(1, len(points) + 1) * len(ends) // len(points) - 1]
    return pl.DataFrame(
        {
            "position": last[:, 0],
            "moment": last[:, 1],
            "decided": points[:, DECIDED],
            "log_loss_sum": points[:, LOG_LOSS],
        }
    )

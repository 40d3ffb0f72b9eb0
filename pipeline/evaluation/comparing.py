"""Replays every comparison batch by batch, so that memory does not grow with the games."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Flags, Ints
from cdn_engine.rating.scoring import OUTCOMES

from ..errors import OgiveError
from ..history.batches import BatchLoader, GameBatch
from ..history.partitions import partitions_of
from ..rating.replay import PoolReplay, replay
from ..rating.starting import first_checkpoint, starting_skills
from ..runner import Observer, Runner, Task
from ..store.database import Database
from . import model_scores
from .ablations import Ablations
from .candidates import ALWAYS, left_out
from .intervals import block_count
from .newcomers import new_teams
from .outside import Outside
from .results import REFERENCE, Comparison, ModelScore
from .scoring import DECIDED, LOG_LOSS, Scored, ScoringBatch, Sums, score_batch, score_forecast

_MOST_MODES = 50  # that get a slice of their own
_CURVE_POINTS = 100


class Findings(NamedTuple):
    comparisons: list[Comparison]  # without the models that could not rate their pool
    model_scores: list[ModelScore]
    details: dict[str, list[pl.DataFrame]]  # rows for the store, by table
    totals: list[dict[str, Sums]]  # of each pool that has scored games


def compare(
    db: Database,
    comparisons: Sequence[Comparison],
    seed: int,
    runner: Runner,
    scratch: Path,
    outside: Outside | None = None,
) -> Findings:
    """With `outside` forecasts, score them too, and score only the games that have one."""
    codes, found = dict(db.rows("sources.pools")), Findings([], [], {}, [])
    pools = (
        _Pool(db, codes[c.pool], c, seed, found, runner.observer, outside) for c in comparisons
    )
    games = sum(comparison.games for comparison in comparisons if comparison.scored)
    replay(pools, f"Replaying {games:,} games", games, runner, scratch)
    if len(comparisons) > 1:
        found.model_scores.extend(model_scores.of_all_pools(found.totals, seed))
    return found


class _Pool(PoolReplay):
    """The models of one comparison, which share each batch that is loaded."""

    def __init__(
        self,
        db: Database,
        pool: int,
        comparison: Comparison,
        seed: int,
        found: Findings,
        observer: Observer,
        outside: Outside | None,
    ) -> None:
        self.comparison, self._loader = comparison, BatchLoader(db, pool)
        self._seed, self._found, self._observer = seed, found, observer
        self._partitions = [
            p for p in partitions_of(db, pool) if p.first_position < comparison.games
        ]
        pool_names = self._loader.pool_names
        seeded = starting_skills(db, pool, pool_names)
        self._models = {e.model: e.choice.build(e.model) for e in comparison.candidates}
        self._outside, self._ablations = outside, Ablations(self._models[REFERENCE])
        self._models |= {} if outside else self._ablations.models
        self._states = {
            n: first_checkpoint(m, pool_names, seeded).state for n, m in self._models.items()
        }
        self._played = np.zeros(len(pool_names.aliases), np.int64)
        where = {"pool": pool, "start": comparison.unscored, "stop": comparison.games}
        self._modes = [mode for (mode,) in db.rows("evaluation.modes", **where, most=_MOST_MODES)]
        # The position and the time key of each block's last game.
        self._ends = np.zeros((block_count(comparison.scored), 2), np.int64)
        self._metrics: dict[str, list[pl.DataFrame]] = defaultdict(list)
        self.sums: dict[str, Sums] = {}
        self.batches = self._loader.batches(self._partitions if comparison.scored else [])

    def tasks(self, batch: GameBatch) -> list[Task]:
        batch = batch.between(0, min(batch.games.size, self.comparison.games - batch.position[0]))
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

    def _add(self, name: str, sums: Sums, metrics: pl.DataFrame) -> None:
        self._metrics[name].append(metrics)
        self.sums[name] = sums.plus(self.sums[name]) if name in self.sums else sums

    def finish(self) -> None:
        found, pool = self._found, self.comparison.pool
        found.comparisons.append(self.comparison)
        if self.sums and not self._outside:
            gains = self._ablations.gains(self.sums, self._seed).with_columns(pool=pl.lit(pool))
            found.details.setdefault("context_gains", []).append(gains)
            self.sums = {k: v for k, v in self.sums.items() if k not in self._ablations.models}
        if self.sums:
            modes = [self._loader.pool_names.modes[mode] for mode in self._modes]
            found.totals.append(model_scores.one_slice(self.sums, 0))
            found.model_scores.extend(model_scores.of_pool(pool, self.sums, modes, self._seed))
            for table, rows in self._details():
                found.details.setdefault(table, []).append(rows)

    def _details(self) -> Iterator[tuple[str, pl.DataFrame]]:
        labels = pl.Series([partition.label for partition in self._partitions])
        modes = pl.Series([mode or None for mode in self._loader.pool_names.modes], dtype=pl.String)
        for name, sums in self.sums.items():
            rows = pl.concat(self._metrics[name])
            rows = rows.with_columns(label=labels[rows["partition_id"]], mode=modes[rows["mode"]])
            tables = {
                "evaluated_partitions": rows.drop("partition_id"),
                "calibration": _calibration(sums),
                "loss_curves": _curve(sums, self._ends),
            }
            key = {"pool": pl.lit(self.comparison.pool), "model": pl.lit(name)}
            yield from ((table, rows.with_columns(**key)) for table, rows in tables.items())

    def _scoring(self, batch: GameBatch, wanted: Flags | bool) -> ScoringBatch:
        comparison = self.comparison
        games, blocks, modes = batch.games, len(self._ends), len(self._loader.pool_names.modes)
        position = batch.position
        scored = (position >= comparison.unscored) & wanted
        block = (position[scored] - comparison.unscored) * blocks // comparison.scored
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

    def _drop(self, name: str, reason: str) -> None:
        if name in ALWAYS:
            raise OgiveError(reason, f"model {name}")
        self._observer.warn(left_out(name, self.comparison.pool, reason))
        del self._models[name]
        self.sums.pop(name, None)
        rest = tuple(
            candidate for candidate in self.comparison.candidates if candidate.model != name
        )
        self.comparison = self.comparison._replace(candidates=rest)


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
    points = model_scores.merged(sums.blocks[0], _CURVE_POINTS)
    last = ends[np.arange(1, len(points) + 1) * len(ends) // len(points) - 1]
    return pl.DataFrame(
        {
            "position": last[:, 0],
            "time_key": last[:, 1],
            "decided": points[:, DECIDED],
            "log_loss_sum": points[:, LOG_LOSS],
        }
    )

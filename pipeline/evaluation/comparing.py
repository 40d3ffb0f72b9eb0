"""Replays every comparison, and makes its scores and its rows for the store."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Ints
from cdn_engine.rating.scoring import OUTCOMES

from ..rating.replay import replay
from ..runner import Observer, Runner
from ..store.database import Database
from . import model_scores
from .ablations import Ablations
from .candidates import ALWAYS, left_out
from .held_out import HeldOutReplay
from .outside import Outside
from .results import REFERENCE, Comparison, ModelScore
from .scoring import DECIDED, LOG_LOSS, Sums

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


class _Pool(HeldOutReplay):
    """The replay of one comparison, which adds what it finds to `found`."""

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
        self.comparison, self._seed, self._found, self._observer = comparison, seed, found, observer
        models = {e.model: e.choice.build(e.model) for e in comparison.candidates}
        self._ablations = Ablations(models[REFERENCE])
        models |= {} if outside else self._ablations.models
        super().__init__(db, pool, models, range(comparison.unscored, comparison.games), outside)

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

    def _drop(self, name: str, reason: str) -> None:
        if name in ALWAYS:
            super()._drop(name, reason)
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

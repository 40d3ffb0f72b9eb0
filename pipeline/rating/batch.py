"""Rates the partitions of one batch with one model. Touches no store."""

from collections.abc import Collection, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.forecast import COLUMNS
from cdn_engine.rating.games import Flags, Floats, Games, Ints
from cdn_engine.rating.model import Model, Rated
from cdn_engine.rating.scoring import score

from ..history.batches import GameBatch
from ..history.partitions import Partition
from ..records.time_keys import EARLIEST
from ..runner import Runner
from ..store.checkpoints import Checkpoint
from . import player_counts
from .fit import model_refusals


class RatedBatch(NamedTuple):
    """Rows for the store, and the pool model as it then stands."""

    history: pl.DataFrame
    forecasts: pl.DataFrame
    metrics: pl.DataFrame
    kept: list[Checkpoint]
    end: Checkpoint


def rate_batch(
    model: Model,
    start: Checkpoint,
    batch: GameBatch,
    partitions: Sequence[Partition],
    keep: Collection[int],
    fit_until: int | None,
    runner: Runner | None = None,
) -> RatedBatch:
    """Rate the partitions, taking a checkpoint before each whose number is in `keep`. `start` is
    left as it was, so that this can be tried again."""
    runner, now = runner or Runner(), start.copy()
    bounds = [0, *accumulate(partition.games for partition in partitions)]
    results, kept, tallied = [], [], 0
    for partition, (first, stop) in zip(partitions, pairwise(bounds), strict=True):
        work = partial(model.rate, now.state, batch.games.between(first, stop))
        with model_refusals(model.name):
            results.append(runner.partition(f"{model.name} {partition.label}", work))
        now = now._replace(partition_id=partition.partition_id + 1)
        if now.partition_id in keep or stop == bounds[-1]:
            player_counts.add(now.player_counts, batch.between(tallied, stop))
            tallied = stop
        if now.partition_id in keep:
            kept.append(now if stop == bounds[-1] else now.copy())
    rated = Rated._make(np.concatenate(pieces) for pieces in zip(*results, strict=True))
    partition_id = partition_of_each_game(partitions)
    held_out = batch.time_key >= (EARLIEST if fit_until is None else fit_until)
    metrics = _metrics(batch.games, rated.forecast, partition_id, held_out)
    return RatedBatch(*_rows(batch, rated, partition_id), metrics, kept, now)


def partition_of_each_game(partitions: Sequence[Partition]) -> Ints:
    return np.repeat([p.partition_id for p in partitions], [p.games for p in partitions])


def _rows(batch: GameBatch, rated: Rated, partition_id: Ints) -> tuple[pl.DataFrame, pl.DataFrame]:
    games = batch.games
    participants, teams = (
        np.diff(games.participant_start[games.team_start]),
        np.diff(games.team_start),
    )
    of_participant = {
        "partition_id": np.repeat(partition_id, participants),
        "game": np.repeat(batch.game, participants),
    }
    of_team = {"partition_id": np.repeat(partition_id, teams), "game": np.repeat(batch.game, teams)}
    history = of_participant | {"player": games.player, "mean": rated.mean, "sd": rated.sd}
    forecasts = dict(zip(COLUMNS, rated.forecast.T.copy(), strict=True))
    return pl.DataFrame(history), pl.DataFrame(of_team | {"side": batch.side} | forecasts)


def _metrics(games: Games, forecast: Floats, partition_id: Ints, held_out: Flags) -> pl.DataFrame:
    modes = int(games.mode.max()) + 1
    keys, group = np.unique((partition_id * modes + games.mode) * 2 + held_out, return_inverse=True)
    scores = score(games, forecast, group, len(keys))
    return pl.DataFrame(
        {
            "partition_id": keys // 2 // modes,
            "mode": keys // 2 % modes,
            "held_out": keys % 2 == 1,
            "games": scores.games,
            "pairs": scores.pairs,
            "decided_pairs": scores.decided,
            "pair_error": scores.pair_error,
            "log_loss": scores.log_loss,
            "brier": scores.brier,
            "calibration_error": scores.calibration_error,
        },
        nan_to_null=True,
    )

"""Rates one batch with one model. Touches no store."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.forecast import COLUMNS
from cdn_engine.rating.games import Ints
from cdn_engine.rating.model import Model, Rated

from ..history.batches import GameBatch, as_read_by
from ..runner import Runner
from ..store.checkpoints import Checkpoint
from . import player_counts
from .fit import model_refusals
from .metrics import metric_rows


class Terms(NamedTuple):
    """What holds for all the batches of one pool model."""

    rated: int  # games that have their rows already, and are replayed only to get past them
    fit_until: int | None
    keep: set[int]  # the positions that get a checkpoint
    labels: dict[int, str]  # of the partitions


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
    terms: Terms,
    sums: pl.DataFrame,
    runner: Runner | None = None,
) -> RatedBatch:
    """Rate the games, partition by partition. `sums` are the metrics of a partition of which some
    games were rated before. `start` is left as it was, so that this can be tried again."""
    runner, now, size = runner or Runner(), start.copy(), batch.games.size
    bounds = [0, *(np.flatnonzero(np.diff(batch.partition_id)) + 1).tolist(), size]
    results, kept, counted = [], [], 0
    games = as_read_by(model, batch.games, batch.columns)
    for first, stop in pairwise(bounds):
        work = partial(model.rate, now.state, games.between(first, stop))
        with model_refusals(model.name):
            label = terms.labels[batch.partition_id[first]]
            results.append(runner.partition(f"{model.name} {label}", work))
        now = now._replace(position=start.position + stop)
        if now.position in terms.keep or stop == size:
            player_counts.add(now.player_counts, batch.between(counted, stop))
            counted = stop
        if now.position in terms.keep:
            kept.append(now if stop == size else now.copy())
    rated = Rated._make(np.concatenate(pieces) for pieces in zip(*results, strict=True))
    skipped = min(max(terms.rated - start.position, 0), size)
    teams = batch.games.team_start[skipped]
    rows = batch.games.participant_start[teams]
    new = batch.between(skipped, size)
    rated = Rated(rated.forecast[teams:], rated.mean[rows:], rated.sd[rows:])
    metrics = metric_rows(new, rated.forecast, terms.fit_until, sums)
    return RatedBatch(*_rows(new, rated), metrics, kept, now)


def _rows(batch: GameBatch, rated: Rated) -> tuple[pl.DataFrame, pl.DataFrame]:
    def keys(starts: Ints) -> dict[str, Ints]:
        rows = np.diff(starts)
        return {"partition_id": batch.partition_id.repeat(rows), "game": batch.game.repeat(rows)}

    games = batch.games
    skills = {"player": games.player, "mean": rated.mean, "sd": rated.sd}
    forecasts = {"side": batch.side} | dict(zip(COLUMNS, rated.forecast.T.copy(), strict=True))
    history = keys(games.participant_start[games.team_start]) | skills
    return pl.DataFrame(history), pl.DataFrame(keys(games.team_start) | forecasts)

"""Rates the partitions of one span with one model. Touches no store."""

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

from ..partitioning.plan import Partition
from ..partitioning.spans import Span
from ..records.time_keys import EARLIEST
from ..runner import Runner
from ..store.snapshots import Snapshot
from . import tally
from .fit import model_refusals


class RatedSpan(NamedTuple):
    """Rows for the store, and the track as it then stands."""

    history: pl.DataFrame
    forecasts: pl.DataFrame
    metrics: pl.DataFrame
    kept: list[Snapshot]
    end: Snapshot


def rate_span(
    model: Model,
    start: Snapshot,
    span: Span,
    partitions: Sequence[Partition],
    keep: Collection[int],
    fit_until: int | None,
    runner: Runner | None = None,
) -> RatedSpan:
    """Rate the partitions, taking a snapshot before each whose number is in `keep`. `start` is
    left as it was, so that this can be tried again."""
    runner, now = runner or Runner(), start.copy()
    bounds = [0, *accumulate(partition.games for partition in partitions)]
    results, kept, tallied = [], [], 0
    for partition, (first, stop) in zip(partitions, pairwise(bounds), strict=True):
        work = partial(model.rate, now.state, span.games.between(first, stop))
        with model_refusals(model.name):
            results.append(runner.partition(f"{model.name} {partition.label}", work))
        now = now._replace(part=partition.part + 1)
        if now.part in keep or stop == bounds[-1]:
            tally.add(now.tally, span.between(tallied, stop))
            tallied = stop
        if now.part in keep:
            kept.append(now if stop == bounds[-1] else now.copy())
    rated = Rated._make(np.concatenate(pieces) for pieces in zip(*results, strict=True))
    part = part_of_each_game(partitions)
    held_out = span.moment >= (EARLIEST if fit_until is None else fit_until)
    metrics = _metrics(span.games, rated.forecast, part, held_out)
    return RatedSpan(*_rows(span, rated, part), metrics, kept, now)


def part_of_each_game(partitions: Sequence[Partition]) -> Ints:
    return np.repeat([p.part for p in partitions], [p.games for p in partitions])


def _rows(span: Span, rated: Rated, part: Ints) -> tuple[pl.DataFrame, pl.DataFrame]:
    games = span.games
    seats, teams = np.diff(games.seat_start[games.team_start]), np.diff(games.team_start)
    of_seat = {"part": np.repeat(part, seats), "game": np.repeat(span.game, seats)}
    of_team = {"part": np.repeat(part, teams), "game": np.repeat(span.game, teams)}
    history = of_seat | {"player": games.player, "mean": rated.mean, "sd": rated.sd}
    forecasts = dict(zip(COLUMNS, rated.forecast.T.copy(), strict=True))
    return pl.DataFrame(history), pl.DataFrame(of_team | {"side": span.side} | forecasts)


def _metrics(games: Games, forecast: Floats, part: Ints, held_out: Flags) -> pl.DataFrame:
    modes = int(games.mode.max()) + 1
    keys, group = np.unique((part * modes + games.mode) * 2 + held_out, return_inverse=True)
    scores = score(games, forecast, group, len(keys))
    return pl.DataFrame(
        {
            "part": keys // 2 // modes,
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

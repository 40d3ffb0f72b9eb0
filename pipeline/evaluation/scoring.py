"""Replays one batch with one model, and adds up how good its forecasts were. Touches no store."""

from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Flags, Floats, Games, Ints
from cdn_engine.rating.model import Model, State
from cdn_engine.rating.scoring import Scores, score

from ..history.batches import as_read_by
from .newcomers import score_newcomers

PAIRS, DECIDED, LOG_LOSS, ERRORS, BRIER = range(5)  # the columns of `Sums.blocks`


class ScoringBatch(NamedTuple):
    """A batch's games, with where each one's score goes. It is the same for every model."""

    games: Games
    columns: tuple[str, ...]  # of their context
    new: Flags  # per team: is one of newcomers
    cell: Ints  # per game, or -1 if it is not scored; the arrays below are per cell
    partition_id: Ints
    mode: Ints
    block: Ints
    blocks: int  # in the whole pool
    slices: Ints  # per mode code: its place among the modes that get a slice, or -1


class Sums(NamedTuple):
    """One model's scores on each slice: all games, newcomers, and then the modes."""

    totals: Scores
    blocks: Floats  # [slice, block, column]

    def plus(self, other: "Sums") -> "Sums":
        return Sums(self.totals.plus(other.totals), self.blocks + other.blocks)


class Scored(NamedTuple):
    end: State
    sums: Sums
    metrics: pl.DataFrame  # by partition and mode


def score_batch(model: Model, start: State, scoring: ScoringBatch) -> Scored | str:
    """Replay and score a batch, or say why the model cannot. `start` is left as it was, so that
    this can be tried again."""
    state, games = start.copy(), scoring.games
    try:
        forecast = model.rate(state, as_read_by(model, games, scoring.columns)).forecast
    except ValueError as refusal:
        return str(refusal)
    return Scored(state, *score_forecast(forecast, scoring))


def score_forecast(forecast: Floats, scoring: ScoringBatch) -> tuple[Sums, pl.DataFrame]:
    games, cells = scoring.games, len(scoring.partition_id)
    everyone = score(games, forecast, scoring.cell, cells)
    newcomers = score_newcomers(games, forecast, scoring.new, scoring.cell, cells)
    return _sums(scoring, everyone, newcomers), _metrics(scoring, everyone, newcomers)


def _sums(scoring: ScoringBatch, everyone: Scores, newcomers: Scores) -> Sums:
    slices, first = 3 + int(scoring.slices.max()), np.zeros_like(scoring.partition_id)
    of_mode = np.where(scoring.slices >= 0, scoring.slices + 2, -1)[scoring.mode]
    totals, blocks = Scores.zeros(slices), np.zeros((slices, scoring.blocks, 5))
    for scores, into in ((everyone, first), (newcomers, first + 1), (everyone, of_mode)):
        totals, kept = totals.plus(_regrouped(scores, into, slices)), into >= 0
        columns = scores.pairs, scores.decided, scores.log_loss_sum, scores.errors, scores.brier_sum
        np.add.at(blocks, (into[kept], scoring.block[kept]), np.column_stack(columns)[kept])
    return Sums(totals, blocks)


def _metrics(scoring: ScoringBatch, everyone: Scores, newcomers: Scores) -> pl.DataFrame:
    modes = len(scoring.slices)
    keys, group = np.unique(scoring.partition_id * modes + scoring.mode, return_inverse=True)
    columns: dict[str, Ints | Floats] = {"partition_id": keys // modes, "mode": keys % modes}
    for prefix, of_cells in (("", everyone), ("newcomer_", newcomers)):
        scores = _regrouped(of_cells, group, len(keys))
        columns[f"{prefix}decided_pairs"] = scores.decided
        for name in ("games", "pairs", "pair_error", "log_loss", "brier", "calibration_error"):
            columns[prefix + name] = getattr(scores, name)
    return pl.DataFrame(columns, nan_to_null=True)


def _regrouped(scores: Scores, group: Ints, groups: int) -> Scores:
    """Add each of the scores' groups into its `group`, or leave it out if that is -1."""
    sums, kept = Scores.zeros(groups), group >= 0
    for total, field in zip(sums, scores, strict=True):
        np.add.at(total, group[kept], np.asarray(field)[kept])
    return sums

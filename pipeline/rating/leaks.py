"""Warns of context that predicts too well to have been known before the game."""

from collections.abc import Iterator, Sequence

import numpy as np

from cdn_engine.rating.forecast import MEAN
from cdn_engine.rating.games import Floats, Games
from cdn_engine.rating.model import Model
from cdn_engine.rating.registry import DEFAULT_MODEL, model_class
from cdn_engine.rating.scoring import score

from ..history.batches import as_read_by

TOO_GOOD = 0.2  # share of the log loss that no honest column is likely to take away
_SUSPICIOUS = 0.03  # the same, for a number that rises with skill, as a measure of play does
_LEAST_CORRELATION = 0.1
_PARTICIPANTS = 100_000
_LEAST_GAMES = 30


def leaks(
    games: Games, modes: Sequence[str], columns: Sequence[str], suspects: Sequence[str]
) -> Iterator[str]:
    """Give a warning for each of the suspects that looks like a result. Each is tried alone, with
    default parameters, on the latest games."""
    games = games.latest(_PARTICIPANTS)
    if games.size < _LEAST_GAMES:
        return
    blind = model_class(DEFAULT_MODEL)({"joint": 0})
    forecast, before, _ = _replay(blind, games, modes, columns)
    for name in suspects:
        _, after, slope = _replay(blind.with_context([name]), games, modes, columns)
        gains = before - after
        share = float(gains.sum() / max(before.sum(), 1e-9))
        if gains.sum() < 2.0 * np.sqrt(len(gains)) * gains.std():
            continue
        numbers = games.context[games.participant_start[:-1], 2 * columns.index(name) + 1]
        with_skill = np.sign(slope) * _correlation_in_games(games, numbers, forecast[:, MEAN])
        if share > TOO_GOOD or (share > _SUSPICIOUS and with_skill > _LEAST_CORRELATION):
            yield (
                f"The context column {name!r} predicts too well: alone, it takes {share:.0%} off "
                "the log loss. If it is known only after the game, as shots or kills are, it is a "
                "leak, which flatters the forecasts and spoils the ratings. "
                "`ogive forget --context COLUMN` drops it."
            )


def _replay(
    model: Model, games: Games, modes: Sequence[str], columns: Sequence[str]
) -> tuple[Floats, Floats, float]:
    """Give the forecasts, each game's log loss, and the slope that was learned."""
    games = as_read_by(model, games, columns)
    sizes = int(games.player.max()) + 1, int(games.variant.max()) + 1
    state = model.grow(None, sizes[0], modes, sizes[1], games.labels)
    forecast = model.rate(state, games).forecast
    scores, effects = (
        score(games, forecast, np.arange(games.size), games.size),
        model.effects(state),
    )
    losses = np.nan_to_num(scores.log_loss)
    return forecast, losses, float(effects.mean[effects.label == 0].sum())


def _correlation_in_games(games: Games, one: Floats, other: Floats) -> float:
    """Correlate two figures of teams, each measured from its average in the game."""
    sizes = np.diff(games.team_start)
    x, y = (
        v - np.repeat(np.add.reduceat(v, games.team_start[:-1]) / sizes, sizes)
        for v in (one, other)
    )
    known = np.isfinite(x)
    scale = np.sqrt(np.sum(x[known] ** 2) * np.sum(y[known] ** 2))
    return float(np.sum(x[known] * y[known]) / scale) if scale else 0.0

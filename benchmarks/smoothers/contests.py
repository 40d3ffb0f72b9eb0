"""Games in the form that the peers take, and the tuning that both get."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from cdn_engine.rating.context import SIDE
from cdn_engine.rating.games import Floats, Games
from cdn_engine.rating.scoring import score
from pipeline.jobs.load_games import Loaded

HOME = "home"
_TUNING_PARTICIPANTS = 16_000
_TRIALS = 30
_REFITS = 3
_PLAIN_HARM = 0.01  # in log loss
_FAILED = 10.0  # a log loss


class Contest(NamedTuple):
    """One game. A team's advantage is `HOME`, the name of its side, or None."""

    day: float
    teams: list[list[str]]
    advantages: list[str | None]
    ranks: list[int]
    scores: list[float]


Forecaster = Callable[[list[Contest], Sequence[float], Sequence[int]], Floats]
"""Gives forecast rows for contests, given its parameters and the games before which to refit."""


def contests_of(games: Games, columns: Sequence[str]) -> list[Contest]:
    """Undated games are a tenth of a day apart."""
    days = np.where(np.isnan(games.day), np.arange(games.size) / 10, games.day - games.day[0])
    line_ups = [[*map(str, games.player[a:b])] for a, b in pairwise(games.participant_start)]
    advantages: list[str | None] = [HOME if home else None for home in games.home]
    if SIDE in columns:
        sides = games.context[games.participant_start[:-1], 2 * columns.index(SIDE)]
        advantages = [f"side {side}" if side else None for side in sides]
    of_teams = line_ups, advantages, games.rank.tolist(), games.team_score.tolist()
    return [
        Contest(day, *(column[a:b] for column in of_teams))
        for day, (a, b) in zip(days.tolist(), pairwise(games.team_start), strict=True)
    ]


def tuned(
    games: Games, columns: Sequence[str], forecaster: Forecaster, start: list[float]
) -> tuple[float, Floats]:
    """Tune parameters on the end of these games. Give their log loss, and them."""
    window = games.latest(_TUNING_PARTICIPANTS)
    contests = contests_of(window, columns)
    later = np.where(np.arange(window.size) >= window.size // 3, 0, -1)

    def loss(logs: Floats) -> float:
        try:
            return float(
                score(window, forecaster(contests, np.exp(logs), ()), later, 1).log_loss[0]
            )
        except (
            ArithmeticError,
            ValueError,
        ):  # the package cannot take a tie that it finds very unlikely
            return _FAILED

    simplex = np.log(start) + np.vstack([np.zeros(len(start)), -np.eye(len(start))])
    options = {"maxfev": _TRIALS, "initial_simplex": simplex}
    found = minimize(loss, simplex[0], method="Nelder-Mead", options=options)
    return found.fun, np.exp(found.x)


def tuned_forecasts(
    data: Loaded, choices: Sequence[tuple[Forecaster, list[float]]]
) -> Floats | None:
    """Tune each choice on the first half, and forecast with the best. Where revising the past does
    not converge, and plainly harms the peer, it goes without. None if the package fails."""
    games, half = data.games, data.games.size // 2
    results = [tuned(games.between(0, half), data.columns, *choice) for choice in choices]
    best = int(np.argmin([loss for loss, _ in results]))
    forecast = partial(choices[best][0], contests_of(games, data.columns), results[best][1])
    try:
        forward = forecast(())
        revised = forecast([half + n * (games.size - half) // _REFITS for n in range(_REFITS)])
    except (ArithmeticError, ValueError):
        return None
    later = np.where(np.arange(games.size) >= half, 0, -1)
    without, with_refits = (score(games, rows, later, 1).log_loss[0] for rows in (forward, revised))
    return forward if with_refits > without + _PLAIN_HARM else revised


def draw_rate(contests: list[Contest]) -> float:
    """The share of neighbours in rank who tie, in the first half."""
    first = contests[: len(contests) // 2]
    return float(np.mean([a == b for each in first for a, b in pairwise(sorted(each.ranks))]))

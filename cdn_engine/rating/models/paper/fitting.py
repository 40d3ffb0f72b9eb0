"""Chooses the settings as the authors did, by pair error, and then fits the forecast's form.

Pair error has no slope, so a few values of each setting are tried in turn. Work is counted in
participants rated and never timed, so a fit is reproducible.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from scipy.optimize import minimize_scalar

from ...forecast import DRAW, MEAN, VARIANCE
from ...games import Floats, Games
from ...model import Model, Progress
from ...scoring import Scores, score
from .cutpoints import with_cutpoints

P = TypeVar("P", bound=Model)

_MIN_GAMES = 20
_TRIAL_PARTICIPANTS = 20_000
_FINAL_PARTICIPANTS = 100_000

# In deviations of the players' scores, with mu counted from their mean. Width is in places.
_START = {"mu": 2.0, "sigma": 1.0, "beta": 1.0, "noise": 1.0, "width": 0.5}
_TRIALS = (("mu", 1.0), ("mu", 0.0), ("mu", 4.0), ("width", 5.0), ("beta", 4.0), ("noise", 0.5))


def fit(model: P, games: Games, modes: Sequence[str], progress: Progress) -> P:
    if games.size >= _MIN_GAMES:
        model = _choose(model, games.latest(_TRIAL_PARTICIPANTS), modes, progress)
        model = with_cutpoints(model, games, modes)
        model = _calibrate(model, games.latest(_FINAL_PARTICIPANTS), modes)
    progress(1.0)
    return model


def _choose(model: P, games: Games, modes: Sequence[str], progress: Progress) -> P:
    centre = float(np.nanmean(games.score))
    unit = max(float(np.nanstd(games.score)), 1e-6 * abs(centre)) or 1.0
    best, kept, least = model, _START, math.inf
    for done, change in enumerate([{}, *({name: value} for name, value in _TRIALS)], 1):
        trial = kept | change
        params = {name: unit * value for name, value in trial.items()}
        params |= {"mu": centre + params["mu"], "width": trial["width"]}
        candidate = with_cutpoints(_changed(model, params), games, modes)
        errors = _scores(games, _forecasts(candidate, games, modes)).errors[0]
        if errors < least:
            best, kept, least = candidate, trial, errors
        progress(0.6 * done / (len(_TRIALS) + 1))
    return best


def _calibrate(model: P, games: Games, modes: Sequence[str]) -> P:
    """`scale` by log loss and `draw` by Brier score. Neither changes a skill: one pass serves."""
    forecast = _forecasts(model, games, modes)
    unit = math.log(max(forecast[:, MEAN].std(), 1e-3 * model.params["sigma"]))

    def log_loss(log_scale: float) -> float:
        forecast[:, VARIANCE] = math.exp(2.0 * log_scale)
        return float(_scores(games, forecast).log_loss_sum[0])

    def brier(draw: float) -> float:
        forecast[:, DRAW] = draw
        return float(_scores(games, forecast).brier_sum[0])

    scale = math.exp(_least(log_loss, unit - 2.0, unit + 4.0))
    forecast[:, VARIANCE] = scale**2
    return _changed(model, {"scale": scale, "draw": _least(brier, 0.001, 0.95)})


def _least(loss: Callable[[float], float], low: float, high: float) -> float:
    return float(minimize_scalar(loss, bounds=(low, high), options={"xatol": 1e-3}).x)


def _changed(model: P, params: dict[str, float]) -> P:
    for name, value in params.items():
        known = model.describe(name)
        params[name] = min(max(value, known.low), known.high)
    return type(model)(model.params | params)


def _forecasts(model: Model, games: Games, modes: Sequence[str]) -> Floats:
    return model.rate(model.grow(None, int(games.player.max()) + 1, modes, 1), games).forecast


def _scores(games: Games, forecast: Floats) -> Scores:
    return score(games, forecast, np.zeros(games.size, np.int64), 1)

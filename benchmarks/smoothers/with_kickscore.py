"""kickscore: a lasting skill plus one that fades, fitted by expectation propagation."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import kickscore
import numpy as np
from kickscore.fitter.recursive import _fit as filter_and_smooth
from scipy.special import ndtri

from cdn_engine.rating.forecast import COLUMNS, MEAN, VARIANCE
from cdn_engine.rating.games import Floats
from pipeline.jobs.load_games import Loaded

from .contests import Contest, draw_rate, tuned_forecasts

_ITERATIONS = 3
_OF_SAMPLES = (
    "ts",
    "ms",
    "vs",
    "ns",
    "xs",
    "_A",
    "_Q",
    "_m_p",
    "_P_p",
    "_m_f",
    "_P_f",
    "_m_s",
    "_P_s",
)


def forecasts(data: Loaded) -> Floats | None:
    """Tune it on results and, where there are any, on margins. None unless games have two teams."""
    if (np.diff(data.games.team_start) != 2).any():
        return None
    choices = [ON_RESULTS]
    if not np.isnan(data.games.team_score).any():
        choices.append((partial(_forecasts, True), [0.3, 0.2, 1500.0, 0.7]))
    return tuned_forecasts(data, choices)


def smoothed(contests: list[Contest], params: Sequence[float]) -> tuple[Floats, Floats]:
    """Give each participant's mean and sd, from the package's own loop to convergence."""
    model = _model(False, contests, params)
    model.fit(tol=0.01)
    samples = {
        name: zip(item.fitter.ms, item.fitter.vs, strict=True) for name, item in model.item.items()
    }
    rows = np.array(
        [next(samples[name]) for each in contests for team in each.teams for name in team]
    )
    return rows[:, 0], np.sqrt(rows[:, 1])


def _forecasts(
    margins: bool, contests: list[Contest], params: Sequence[float], refits: Sequence[int]
) -> Floats:
    """All games are entered at the start, but one has no effect until its own `ep_update`."""
    model = _model(margins, contests, params)
    noise = params[3] if margins else 1.0
    rows = np.zeros((2 * len(contests), len(COLUMNS)))
    for game, (contest, observation) in enumerate(zip(contests, model.observations, strict=True)):
        for _ in range(_ITERATIONS if game in refits else 0):
            for item in model.item.values():
                item.fitter.fit()
            for earlier in model.observations[:game]:
                earlier.ep_update(lr=0.7)
        for item in model.item.values() if game in refits else ():
            item.fitter.fit()
        mean, variance = 0.0, noise
        terms = observation._items, observation._indices, observation._coeffs
        for item, index, weight in zip(*terms, strict=True):
            _advance(item.fitter, index)
            mean += weight * item.fitter.ms[index]
            variance += weight * weight * item.fitter.vs[index]
        first = 0 if margins or contest.ranks[0] <= contest.ranks[1] else 1
        rows[2 * game + first, MEAN], rows[2 * game : 2 * game + 2, VARIANCE] = mean, variance / 2
        observation.ep_update()
    return rows


def _model(margins: bool, contests: list[Contest], params: Sequence[float]) -> Any:
    kernels = kickscore.kernel
    if margins:
        model = kickscore.DifferenceModel(var=params[3])
        unit = np.std([each.scores[0] - each.scores[1] for each in contests[: len(contests) // 2]])
    else:
        model = kickscore.TernaryModel(
            margin=1.3 * ndtri(0.5 + max(draw_rate(contests), 0.002) / 2)
        )
    skill = kernels.Constant(var=params[0]) + kernels.Exponential(var=params[1], lscale=params[2])
    for contest in contests:
        teams = []
        for players, advantage in zip(contest.teams, contest.advantages, strict=True):
            teams.append(dict.fromkeys(players, len(players) ** -0.5))
            for name in set(players).difference(model.item):
                model.add_item(name, skill)
            if advantage:
                teams[-1][advantage] = 1.0
                if advantage not in model.item:
                    model.add_item(advantage, kernels.Constant(var=0.1))
        if margins:
            model.observe(*teams, (contest.scores[0] - contest.scores[1]) / unit, t=contest.day)
        else:
            one, other = contest.ranks
            model.observe(*(teams if one <= other else teams[::-1]), contest.day, tie=one == other)
    for item in model.item.values():
        item.fitter.allocate()
    return model


def _advance(fitter: Any, index: int) -> None:
    """Take the package's Kalman filter one step on, to this sample."""
    last_two = slice(max(index - 1, 0), index + 1)
    arrays = [getattr(fitter, name)[last_two] for name in _OF_SAMPLES]
    filter_and_smooth(*arrays[:5], fitter._h, fitter._I, *arrays[5:])


ON_RESULTS = partial(_forecasts, False), [0.4, 0.2, 1500.0]

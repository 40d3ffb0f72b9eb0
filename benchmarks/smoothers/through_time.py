"""TrueSkill Through Time."""

import math
from collections.abc import Sequence

import numpy as np
import trueskillthroughtime as ttt

from cdn_engine.rating.forecast import COLUMNS, MEAN, VARIANCE
from cdn_engine.rating.games import Floats
from pipeline.jobs.load_games import Loaded

from .contests import Contest, draw_rate, tuned_forecasts

_ITERATIONS = 2
_ADVANTAGE = ttt.Player(ttt.Gaussian(0.0, 1.0), beta=0.0, gamma=0.0)


def forecasts(data: Loaded) -> Floats | None:
    return tuned_forecasts(data, [ON_RESULTS])


def smoothed(contests: list[Contest], params: Sequence[float]) -> tuple[Floats, Floats]:
    """Give each participant's mean and sd, from the package's own loop to convergence."""
    results, days = [_results(each) for each in contests], [each.day for each in contests]
    history = ttt.History(
        [*map(_teams, contests)], results, days, {}, 0.0, params[0], 1.0, params[1]
    )
    history.convergence(epsilon=0.01, verbose=False)
    curves = {name: dict(curve) for name, curve in history.learning_curves().items()}
    skills = [curves[name][each.day] for each in contests for team in each.teams for name in team]
    return np.array([skill.mu for skill in skills]), np.array([skill.sigma for skill in skills])


def _forecasts(contests: list[Contest], params: Sequence[float], refits: Sequence[int]) -> Floats:
    sigma, gamma = params
    draw, newcomer = max(draw_rate(contests), 0.002), ttt.Gaussian(0.0, sigma)
    skills: dict[str, tuple[float, ttt.Gaussian]] = {}  # with the day of the last game
    advantages = {name: _ADVANTAGE for each in contests for name in each.advantages if name}

    def player(name: str, day: float) -> ttt.Player:
        kind = advantages.get(name) or ttt.Player(newcomer, 1.0, gamma)
        last, skill = skills.get(name, (day, kind.prior))
        return ttt.Player(skill.forget(kind.gamma, day - last), kind.beta, kind.gamma)

    rows = []
    for game, contest in enumerate(contests):
        if game in refits:
            past = contests[:game]
            results, days = [_results(each) for each in past], [each.day for each in past]
            history = ttt.History(
                [*map(_teams, past)], results, days, advantages, 0.0, sigma, 1.0, gamma, draw
            )
            history.convergence(iterations=_ITERATIONS, verbose=False)
            skills.update({name: curve[-1] for name, curve in history.learning_curves().items()})
        names = _teams(contest)
        teams = [[player(name, contest.day) for name in team] for team in names]
        for team in teams:
            variance = math.fsum(each.prior.sigma**2 + each.beta**2 for each in team)
            rows.append((math.fsum(each.prior.mu for each in team), variance))
        for team, after in zip(
            names, ttt.Game(teams, _results(contest), draw).posteriors(), strict=True
        ):
            skills.update(
                (name, (contest.day, skill)) for name, skill in zip(team, after, strict=True)
            )
    forecast = np.zeros((len(rows), len(COLUMNS)))
    forecast[:, [MEAN, VARIANCE]] = rows
    return forecast


def _teams(contest: Contest) -> list[list[str]]:
    pairs = zip(contest.teams, contest.advantages, strict=True)
    return [[*team, *filter(None, [advantage])] for team, advantage in pairs]


def _results(contest: Contest) -> list[int]:
    return [-rank for rank in contest.ranks]


ON_RESULTS = _forecasts, [1.2, 0.03]

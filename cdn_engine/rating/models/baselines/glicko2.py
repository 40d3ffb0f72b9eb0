"""Glicko-2 (Mark Glickman, "Example of the Glicko-2 system"), with each game as a rating period.

One unit is a newcomer's deviation, which by default is Glickman's 350 points. A team plays at the
mean of its players' ratings and variances, and a larger field counts as a round robin.
"""

import math
from typing import NamedTuple

import numpy as np

from ....compiling import kernel, step
from ...forecast import DRAW, MEAN, MISHAP, VARIANCE
from ...games import Floats, Games
from ...model import Parameter, Rated, State
from .baseline import (
    SKILL_MEAN,
    SKILL_VARIANCE,
    Baseline,
    Kernels,
    count_draws,
    draw_rate,
    most_teams,
)

_VOLATILITY, _DAY = 3, 4  # further columns of State.players; both are NaN before the first game
_PROBIT = 1.702  # the logistic curve at x is within 0.01 of the normal one at x / 1.702
_PER_VARIANCE = 3.0 / math.pi**2
_MAX_OPPONENTS = 256  # in a larger field, so many stand for them all
_TOLERANCE, _MAX_STEPS = 1e-6, 100
_MOST_VOLATILITY = 1.0


class _Params(NamedTuple):
    spread: float
    volatility: float
    tau: float
    period: float
    field: float
    size: float
    home: float
    scale: float


@kernel
def _rate(p: _Params, state: State, games: Games, rated: Rated) -> None:
    teams = np.empty((most_teams(games.team_start), 2))  # mu and phi squared, on Glickman's scale
    for game in range(len(games.day)):
        first, count = games.team_start[game], games.team_start[game + 1] - games.team_start[game]
        _forecast(p, state, games, game, game + 1, rated.forecast)
        count_draws(state.modes, games, game, rated.forecast)
        for n in range(count):
            teams[n, 0], teams[n, 1] = _team(p, state.players, games, first + n)
        opponents = min(count - 1, _MAX_OPPONENTS)
        each = (count - 1) ** (1.0 - p.field) / opponents
        for n in range(count):
            information = surprise = 0.0  # steps 3 and 4: 1 / v, and delta / v
            for k in range(opponents):
                other = (n + 1 + k * (count - 1) // opponents) % count
                g = 1.0 / math.sqrt(1.0 + _PER_VARIANCE * teams[other, 1])
                gap = min(max(g * (teams[n, 0] - teams[other, 0]), -20.0), 20.0)
                expected = 1.0 / (1.0 + math.exp(-gap))
                points = 0.5 + 0.5 * np.sign(games.rank[first + other] - games.rank[first + n])
                information += each * g * g * expected * (1.0 - expected)
                surprise += each * g * (points - expected)
            _move_team(p, state.players, games, game, first + n, information, surprise, rated)


@step
def _forecast(p: _Params, state: State, games: Games, start: int, stop: int, out: Floats) -> None:
    for game in range(start, stop):
        for team in range(games.team_start[game], games.team_start[game + 1]):
            mu, variance = _team(p, state.players, games, team)
            out[team, MEAN] = p.scale * mu
            out[team, VARIANCE] = _PROBIT * _PROBIT * (0.5 + _PER_VARIANCE * variance)
            out[team, DRAW] = draw_rate(state.modes, games.mode[game])
            out[team, MISHAP] = 0.0


@step
def _team(p: _Params, players: Floats, games: Games, team: int) -> tuple[float, float]:
    start, stop = games.participant_start[team], games.participant_start[team + 1]
    mean = variance = 0.0
    for at in range(start, stop):
        mean += players[games.player[at], SKILL_MEAN]
        variance += players[games.player[at], SKILL_VARIANCE]
    size = stop - start
    mu = p.spread * mean / size + p.size * math.log(size) + p.home * games.home[team]
    return mu, p.spread * p.spread * variance / size


@step
def _move_team(
    p: _Params,
    players: Floats,
    games: Games,
    game: int,
    team: int,
    information: float,
    surprise: float,
    rated: Rated,
) -> None:
    """Steps 5 to 7. The periods in which a player was idle count before them, as in step 6."""
    newcomer = p.spread * p.spread
    for at in range(games.participant_start[team], games.participant_start[team + 1]):
        row, weight = players[games.player[at]], games.weight[at]
        volatility = p.volatility if math.isnan(row[_VOLATILITY]) else row[_VOLATILITY]
        variance, idle = newcomer * row[SKILL_VARIANCE], games.day[game] - row[_DAY]
        if idle > 0.0:
            variance = max(variance, min(variance + volatility**2 * idle / p.period, newcomer))
        if weight * information > 1e-30:
            v, delta = 1.0 / (weight * information), surprise / information
            volatility = _new_volatility(p.tau, volatility, variance + v, delta)
            variance = 1.0 / (1.0 / (variance + volatility * volatility) + 1.0 / v)
            row[SKILL_MEAN] += variance * weight * surprise / p.spread
        row[SKILL_VARIANCE], row[_VOLATILITY] = variance / newcomer, volatility
        if idle > 0.0 or math.isnan(row[_DAY]):
            row[_DAY] = games.day[game]
        rated.mean[at], rated.sd[at] = row[SKILL_MEAN], math.sqrt(row[SKILL_VARIANCE])


@step
def _new_volatility(tau: float, volatility: float, variance: float, delta: float) -> float:
    """Step 5, by the Illinois method. `variance` is phi squared plus v."""
    start = a = 2.0 * math.log(volatility)
    excess = delta * delta - variance
    b = math.log(excess) if excess > 0.0 else a - tau
    while excess <= 0.0 and _balance(b, start, tau, variance, excess) < 0.0:
        b -= tau
    at_a, at_b = (
        _balance(a, start, tau, variance, excess),
        _balance(b, start, tau, variance, excess),
    )
    for _ in range(_MAX_STEPS):
        if abs(b - a) <= _TOLERANCE or at_a == at_b:
            break
        c = a + (a - b) * at_a / (at_b - at_a)
        at_c = _balance(c, start, tau, variance, excess)
        a, at_a = (b, at_b) if at_c * at_b <= 0.0 else (a, 0.5 * at_a)
        b, at_b = c, at_c
    return min(max(math.exp(0.5 * a), 1e-9), _MOST_VOLATILITY)


@step
def _balance(x: float, start: float, tau: float, variance: float, excess: float) -> float:
    """Glickman's f, which is 0 where x is the log of the most probable squared volatility."""
    square = math.exp(x)
    return square * (excess - square) / (2.0 * (variance + square) ** 2) - (x - start) / (tau * tau)


class Glicko2(Baseline):
    """With its defaults and no dates, a game is one of Glickman's rating periods."""

    name = "glicko2"
    parameters = (
        Parameter("spread", 350 / 173.7178, 0.05, 10.0, 2.0, "A newcomer's deviation, as phi"),
        Parameter("volatility", 0.06, 0.001, 1.0, 0.06, "A newcomer's volatility"),
        Parameter("tau", 0.5, 0.05, 2.0, 0.25, "How fast a volatility may change"),
        Parameter("period", 30.0, 0.1, 1e5, 45.0, "Idle days that count as one rating period"),
        Parameter("field", 0.0, 0.0, 1.0, 0.5, "Fall in a pair's weight with the opponents"),
        Parameter("size", 1.0, -10.0, 10.0, 2.0, "Worth of the log of a team's size"),
        Parameter("home", 0.3, -3.0, 3.0, 0.4, "Home advantage"),
        Parameter("scale", 1.0, 0.1, 5.0, 0.4, "Sharpness of forecasts"),
    )
    kernels = Kernels(_Params, _rate, _forecast)
    newcomer = (*Baseline.newcomer, math.nan, math.nan)

    def from_noise_units(self, mean: float, sd: float) -> tuple[float, float]:
        noise = math.sqrt(0.5) / self.params["spread"]
        return mean * _PROBIT * noise / self.params["scale"], sd * noise / math.sqrt(_PER_VARIANCE)

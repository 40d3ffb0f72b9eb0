"""The method of Herbrich, Minka and Graepel, "TrueSkill: A Bayesian Skill Rating System" (2006).

TrueSkill is Microsoft's trademark; this baseline is here for comparison. One unit is the usual
starting sigma of 25/3, and a newcomer's mu is `prior_mean`, which is left out of the skills.
As in the original, teams are compared with their neighbours in finishing order, so three or more
teams with a tie among them come out a little differently according to their order by name.
"""

import math
from typing import NamedTuple

import numpy as np

from ....compiling import kernel, step
from ...forecast import DRAW, MEAN, MISHAP, VARIANCE
from ...games import Floats, Games, Ints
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

_MAX_SWEEPS = 20
_TOLERANCE = 1e-4
_LEAST_VARIANCE = 1e-12

# Columns of the chain, which has a row for each team in finishing order: the prior of the team's
# performance, then the messages from its two comparisons, each as a precision and, in the next
# column, that precision times the distance from the prior mean.
_PRIOR_MEAN, _PRIOR_VARIANCE, _FROM_BETTER, _FROM_WORSE, _CHAIN_COLUMNS = 0, 1, 2, 4, 6


class _Params(NamedTuple):
    beta: float
    tau: float
    draw_margin: float
    prior_mean: float
    home: float
    scale: float


@kernel
def _rate(p: _Params, state: State, games: Games, rated: Rated) -> None:
    order = np.empty(most_teams(games.team_start), np.int64)
    chain = np.empty((len(order), _CHAIN_COLUMNS))
    for game in range(len(games.day)):
        first, stop = games.team_start[game], games.team_start[game + 1]
        teams = stop - first
        _forecast(p, state, games, game, game + 1, rated.forecast)
        count_draws(state.modes, games, game, rated.forecast)
        _finishing_order(games.rank, first, stop, order)
        for n in range(teams):
            _start_link(p, state.players, games, order[n], chain, n)
        _propagate(p, games.participant_start, games.rank, order, teams, chain)
        for n in range(teams):
            _move_team(p, state.players, games, order[n], chain, n, rated)


@step
def _forecast(p: _Params, state: State, games: Games, start: int, stop: int, out: Floats) -> None:
    for game in range(start, stop):
        for team in range(games.team_start[game], games.team_start[game + 1]):
            mean, variance = p.home * games.home[team], 0.0
            for participant in range(
                games.participant_start[team], games.participant_start[team + 1]
            ):
                own_mean, own_variance = _performance(p, state.players, games.player[participant])
                mean += own_mean
                variance += own_variance
            out[team, MEAN] = p.scale * mean
            out[team, VARIANCE] = variance
            out[team, DRAW] = draw_rate(state.modes, games.mode[game])
            out[team, MISHAP] = 0.0


@step
def _performance(p: _Params, players: Floats, player: int) -> tuple[float, float]:
    mean = players[player, SKILL_MEAN] + p.prior_mean
    return mean, players[player, SKILL_VARIANCE] + p.tau * p.tau + p.beta * p.beta


@kernel
def _finishing_order(rank: Ints, first: int, stop: int, order: Ints) -> None:
    if stop - first == 2:
        swapped = int(rank[first + 1] < rank[first])
        order[0], order[1] = first + swapped, first + 1 - swapped
        return
    for n, team in enumerate(np.argsort(rank[first:stop], kind="mergesort")):
        order[n] = first + team


@step
def _start_link(
    p: _Params, players: Floats, games: Games, team: int, chain: Floats, n: int
) -> None:
    """A team performs as the sum of its players, each weighted by the share of the game played."""
    mean, variance = p.home * games.home[team], 0.0
    for participant in range(games.participant_start[team], games.participant_start[team + 1]):
        own_mean, own_variance = _performance(p, players, games.player[participant])
        mean += games.weight[participant] * own_mean
        variance += games.weight[participant] ** 2 * own_variance
    chain[n, _PRIOR_MEAN], chain[n, _PRIOR_VARIANCE] = mean, max(variance, _LEAST_VARIANCE)
    for column in range(_FROM_BETTER, _CHAIN_COLUMNS):
        chain[n, column] = 0.0


@step
def _propagate(
    p: _Params, participant_start: Ints, rank: Ints, order: Ints, teams: int, chain: Floats
) -> None:
    """Expectation propagation, down the chain and back up, until the messages settle."""
    last = teams - 2
    for _ in range(_MAX_SWEEPS if last else 1):
        change = 0.0
        for turn in range(max(2 * last, 1)):
            n = min(turn, 2 * last - turn)
            a, b = order[n], order[n + 1]
            participants = (
                participant_start[a + 1]
                - participant_start[a]
                + participant_start[b + 1]
                - participant_start[b]
            )
            margin = p.draw_margin * p.beta * math.sqrt(participants)
            change = max(change, _compare(chain, n, margin, rank[a] == rank[b]))
        if change < _TOLERANCE:
            return


@step
def _compare(chain: Floats, n: int, margin: float, tied: bool) -> float:
    """Renew the messages from the comparison of rows n and n + 1, and say how far they moved."""
    shift_a, variance_a = _cavity(chain, n, _FROM_BETTER)
    shift_b, variance_b = _cavity(chain, n + 1, _FROM_WORSE)
    spread = math.sqrt(variance_a + variance_b)
    gap = (chain[n, _PRIOR_MEAN] - chain[n + 1, _PRIOR_MEAN] + shift_a - shift_b) / spread
    v, w = _given_draw(gap, margin / spread) if tied else _given_win(gap - margin / spread)
    rest_a, rest_b = variance_b + variance_a * (1.0 - w), variance_a + variance_b * (1.0 - w)
    pull_a = (shift_a * w + v * spread) / rest_a
    change = abs(pull_a - chain[n, _FROM_WORSE + 1]) * variance_a
    chain[n, _FROM_WORSE], chain[n, _FROM_WORSE + 1] = w / rest_a, pull_a
    chain[n + 1, _FROM_BETTER] = w / rest_b
    chain[n + 1, _FROM_BETTER + 1] = (shift_b * w - v * spread) / rest_b
    return float(change)


@step
def _cavity(chain: Floats, n: int, message: int) -> tuple[float, float]:
    """The prior times one message: how far its mean has shifted, and its variance."""
    variance = 1.0 / (1.0 / chain[n, _PRIOR_VARIANCE] + chain[n, message])
    return variance * chain[n, message + 1], variance


@step
def _given_win(lead: float) -> tuple[float, float]:
    """The paper's v and w: the rise in mean and the share of variance lost, given a win."""
    v = 1.0 / _mills_ratio(-lead)
    return v, min(max(v * (v + lead), 0.0), 1.0)


@step
def _given_draw(gap: float, margin: float) -> tuple[float, float]:
    """v and w given a draw, with densities taken relative to the nearer end of the interval."""
    if margin < 1e-6:
        return -gap, 1.0
    near, far = abs(gap) - margin, abs(gap) + margin
    far_density = math.exp(-2.0 * abs(gap) * margin)
    mass = _mills_ratio(near) - far_density * _mills_ratio(far)
    v = (1.0 - far_density) / mass
    w = v * v - (near - far * far_density) / mass
    return -math.copysign(v, gap), min(max(w, 0.0), 1.0)


@step
def _mills_ratio(x: float) -> float:
    """The normal's upper tail over its density; Laplace's continued fraction where both vanish."""
    if x < 25.0:
        return math.sqrt(0.5 * math.pi) * math.erfc(x / math.sqrt(2.0)) * math.exp(0.5 * x * x)
    return 1.0 / (x + 1.0 / (x + 2.0 / (x + 3.0 / (x + 4.0 / (x + 5.0 / x)))))


@step
def _move_team(
    p: _Params, players: Floats, games: Games, team: int, chain: Floats, n: int, rated: Rated
) -> None:
    precision = chain[n, _FROM_BETTER] + chain[n, _FROM_WORSE]
    damping = 1.0 / (1.0 + chain[n, _PRIOR_VARIANCE] * precision)
    slope = damping * (chain[n, _FROM_BETTER + 1] + chain[n, _FROM_WORSE + 1])
    curvature = damping * precision
    for participant in range(games.participant_start[team], games.participant_start[team + 1]):
        player, weight = games.player[participant], games.weight[participant]
        variance = players[player, SKILL_VARIANCE] + p.tau * p.tau
        players[player, SKILL_MEAN] += weight * variance * slope
        variance = max(variance * (1.0 - weight * weight * variance * curvature), _LEAST_VARIANCE)
        players[player, SKILL_VARIANCE] = variance
        rated.mean[participant], rated.sd[participant] = (
            players[player, SKILL_MEAN],
            math.sqrt(variance),
        )


class TrueSkill(Baseline):
    """With its defaults and no home side, this gives the skills of the `trueskill` package."""

    name = "trueskill"
    parameters = (
        Parameter("beta", 0.5, 0.05, 30.0, 2.0, "Spread of one player's performance"),
        Parameter("tau", 0.01, 0.0, 2.0, 0.15, "Drift of a skill before each game"),
        Parameter("draw_margin", 0.125661347, 0.001, 3.0, 0.3, "Gap that draws, in noise spreads"),
        Parameter("prior_mean", 3.0, -20.0, 20.0, 3.0, "Worth of one more player in a team"),
        Parameter("home", 0.3, -30.0, 30.0, 2.0, "Home advantage of a team"),
        Parameter("scale", 1.0, 0.1, 5.0, 0.4, "Sharpness of forecasts"),
    )
    kernels = Kernels(_Params, _rate, _forecast)

    def from_noise_units(self, mean: float, sd: float) -> tuple[float, float]:
        unit = self.params["beta"]
        return mean * unit / self.params["scale"], sd * unit

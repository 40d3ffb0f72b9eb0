"""One game of the published model: forecast by summed modes, then DSP, then s_k <- s_k * mu."""

import math
from typing import NamedTuple

import numpy as np

from ....compiling import kernel
from ...forecast import DRAW, MEAN, MISHAP, VARIANCE
from ...games import Floats, Games, Ints
from ...model import Rated, State
from .chain import BELOW, INSIDE, pass_along
from .convolution import Team, log_chance, log_density
from .parameters import Settings
from .places import Places
from .skill import MODE, SKILL_MEAN, SKILL_SD, log_slope, multiply_in

_MOST_DEVIATIONS = 1e6  # past this, squares of standardised scores have no digits left


class Outcome(NamedTuple):
    """A game's teams from last to first, with the observed interval of each as (low, high]."""

    teams: Ints
    levels: Floats
    cuts: Floats  # the same in units of the team's score


@kernel
def rate(
    p: Settings, grid: Floats, state: State, games: Games, places: Places, rated: Rated
) -> None:
    """`games.score` is NaN only where a score is to be marginalised."""
    for game in range(len(games.day)):
        forecast(p, state.players, games, game, game + 1, rated.forecast)
        _learn(p, grid, state.players, games, _outcome(p, state.modes, games, places, game))
        first, stop = games.team_start[game], games.team_start[game + 1]
        for participant in range(games.participant_start[first], games.participant_start[stop]):
            row = state.players[games.player[participant]]
            rated.mean[participant], rated.sd[participant] = row[SKILL_MEAN], row[SKILL_SD]


@kernel
def forecast(
    p: Settings, players: Floats, games: Games, start: int, stop: int, out: Floats
) -> None:
    """The paper predicts only an order, which any `scale` and `draw` leave as it is."""
    for team in range(games.team_start[start], games.team_start[stop]):
        out[team, MEAN] = 0.0
        for participant in range(games.participant_start[team], games.participant_start[team + 1]):
            out[team, MEAN] += players[games.player[participant], MODE]
        out[team, VARIANCE], out[team, DRAW], out[team, MISHAP] = p.scale**2, p.draw, 0.0


@kernel
def _outcome(p: Settings, modes: Floats, games: Games, places: Places, game: int) -> Outcome:
    """The mode's outermost levels reach to infinity."""
    first, stop = games.team_start[game], games.team_start[game + 1]
    size = stop - first
    cutpoints = modes[games.mode[game]]
    top = 1
    while top <= len(cutpoints) and not math.isnan(cutpoints[top - 1]):
        top += 1
    if top < size:
        side = (games.participant_start[stop] - games.participant_start[first]) / size
        cutpoints, top = _even_cutpoints(p, size, side), size
    outcome = Outcome(places.order[first:stop], np.empty((size, 2)), np.empty((size, 2)))
    for n in range(size):
        for end in range(2):
            level = places.through[first + n] if end else places.behind[first + n]
            if 0 < level < top:
                outcome.levels[n, end], outcome.cuts[n, end] = level, cutpoints[level - 1]
            else:
                outcome.levels[n, end] = outcome.cuts[n, end] = math.inf if level else -math.inf
    return outcome


@kernel
def _even_cutpoints(p: Settings, teams: int, side: float) -> Floats:
    """Where none are fitted: quantiles of a team's score under P(u), by the logistic curve."""
    sd = math.sqrt(side * p.sigma**2 + p.noise**2)
    cutpoints = np.empty(teams - 1)
    for level in range(1, teams):
        cutpoints[level - 1] = side * p.mu + sd * math.log(level / (teams - level)) / 1.7
    return cutpoints


@kernel
def _learn(p: Settings, grid: Floats, players: Floats, games: Games, outcome: Outcome) -> None:
    size = len(outcome.teams)
    from_teams = np.full((size, 2), -math.inf)
    for n in range(size):
        team, low, high = _standardised(p, grid, players, games, outcome, n)
        from_teams[n, INSIDE] = log_chance(team, low, high)
        if low > -math.inf:
            from_teams[n, BELOW] = log_chance(team, -math.inf, low)
    ratios = pass_along(p, outcome.levels, from_teams)
    latent = (grid - p.mu) / p.sigma
    for n in range(size):
        team, low, high = _standardised(p, grid, players, games, outcome, n)
        for k in range(len(team.score)):
            density = log_density(team, k, low, high, latent)
            if low > -math.inf and ratios[n] > -math.inf:
                below = log_density(team, k, -math.inf, low, latent)
                for i in range(len(grid)):
                    density[i] = np.logaddexp(density[i], ratios[n] + below[i])
            player = games.player[games.participant_start[outcome.teams[n]] + k]
            multiply_in(players[player], grid, density)


@kernel
def _standardised(
    p: Settings, grid: Floats, players: Floats, games: Games, outcome: Outcome, n: int
) -> tuple[Team, float, float]:
    """What reaches g_n from its players, and its cutpoints, in units of sigma about mu."""
    first, stop = (
        games.participant_start[outcome.teams[n]],
        games.participant_start[outcome.teams[n] + 1],
    )
    size = stop - first
    team = Team(np.full(size, math.inf), np.zeros(size), p.noise / p.sigma)
    for k in range(size):
        score = games.score[first + k]
        if not math.isnan(score):
            standard = (score - p.mu) / p.sigma
            team.score[k] = min(max(standard, -_MOST_DEVIATIONS), _MOST_DEVIATIONS)
            slope = log_slope(players[games.player[first + k]], grid, score)
            team.log_slope[k] = slope + math.log(p.sigma)
    low, high = outcome.cuts[n, 0] - size * p.mu, outcome.cuts[n, 1] - size * p.mu
    return team, low / p.sigma, high / p.sigma

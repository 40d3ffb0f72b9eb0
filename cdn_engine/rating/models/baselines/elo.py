"""Elo's rating, with his original normal curve (The Rating of Chessplayers, 1978).

One unit is 200 Elo points, the spread of a single performance. A team plays at the mean of its
players' ratings, and a game of many teams counts as a round robin among them.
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

# In a larger field, this many evenly spaced quantiles stand for the opponents.
_MAX_OPPONENTS = 256
_SLOPE = 0.5 / math.sqrt(math.pi)  # of the expected score, between equals


class _Params(NamedTuple):
    k: float
    field: float
    size: float
    home: float
    scale: float


@kernel
def _rate(p: _Params, state: State, games: Games, rated: Rated) -> None:
    strengths = np.empty(most_teams(games.team_start))
    surprises = np.empty_like(strengths)
    for game in range(len(games.day)):
        first, stop = games.team_start[game], games.team_start[game + 1]
        teams = stop - first
        _forecast(p, state, games, game, game + 1, rated.forecast)
        count_draws(state.modes, games, game, rated.forecast)
        for n in range(teams):
            strengths[n] = rated.forecast[first + n, MEAN] / p.scale
        if teams <= _MAX_OPPONENTS:
            _round_robin(strengths, games.rank, first, teams, surprises)
        else:
            _against_quantiles(strengths[:teams], games.rank[first:stop], surprises)
        k = p.k * (1.0 + p.field * math.log(teams - 1))
        for n in range(teams):
            _move_team(state.players, games, first + n, k, surprises[n] / (teams - 1), rated)


@step
def _forecast(p: _Params, state: State, games: Games, start: int, stop: int, out: Floats) -> None:
    for game in range(start, stop):
        for team in range(games.team_start[game], games.team_start[game + 1]):
            size = games.participant_start[team + 1] - games.participant_start[team]
            total = 0.0
            for participant in range(
                games.participant_start[team], games.participant_start[team + 1]
            ):
                total += state.players[games.player[participant], SKILL_MEAN]
            strength = total / size + p.size * math.log(size) + p.home * games.home[team]
            out[team, MEAN] = p.scale * strength
            out[team, VARIANCE] = 1.0
            out[team, DRAW] = draw_rate(state.modes, games.mode[game])
            out[team, MISHAP] = 0.0


@step
def _expected_lead(gap: float) -> float:
    """The expected score less a half, Phi(gap / sqrt 2) - 1/2."""
    return 0.5 * math.erf(0.5 * gap)


@step
def _round_robin(strengths: Floats, rank: Ints, first: int, teams: int, surprises: Floats) -> None:
    """Each team's points less its expected points. Equals add the same terms in the same order."""
    for a in range(teams):
        surprises[a] = 0.0
    for a in range(teams):
        for b in range(a + 1, teams):
            lead = _expected_lead(strengths[a] - strengths[b])
            surprises[a] -= lead
            surprises[b] += lead
    for a in range(teams):
        wins_less_losses = 0
        for b in range(first, first + teams):
            wins_less_losses += int(rank[first + a] < rank[b]) - int(rank[first + a] > rank[b])
        surprises[a] += 0.5 * wins_less_losses


@kernel
def _against_quantiles(strengths: Floats, rank: Ints, surprises: Floats) -> None:
    """`_round_robin` for a huge field: the points are exact, and their expectation is close."""
    teams = len(strengths)
    places = rank.astype(np.float64)  # so that only one sort has to be compiled
    ordered_places, ordered_strengths = np.sort(places), np.sort(strengths)
    for a in range(teams):
        losses = np.searchsorted(ordered_places, places[a])
        wins = teams - np.searchsorted(ordered_places, places[a] + 0.5)
        lead = 0.0
        for n in range(_MAX_OPPONENTS):
            opponent = ordered_strengths[(2 * n + 1) * teams // (2 * _MAX_OPPONENTS)]
            lead += _expected_lead(strengths[a] - opponent)
        surprises[a] = 0.5 * (wins - losses) - lead * teams / _MAX_OPPONENTS


@step
def _move_team(
    players: Floats, games: Games, team: int, k: float, surprise: float, rated: Rated
) -> None:
    for participant in range(games.participant_start[team], games.participant_start[team + 1]):
        player, own_step = games.player[participant], k * games.weight[participant]
        kept = max(1.0 - own_step * _SLOPE, 0.0)
        players[player, SKILL_MEAN] += own_step * surprise
        variance = kept * kept * players[player, SKILL_VARIANCE] + 0.25 * own_step * own_step
        players[player, SKILL_VARIANCE] = variance
        rated.mean[participant], rated.sd[participant] = (
            players[player, SKILL_MEAN],
            math.sqrt(variance),
        )


class Elo(Baseline):
    """Elo keeps no uncertainty. The sd given here is the error that his rule would be left with
    after as many even games, and it takes no part in a forecast or an update."""

    name = "elo"
    parameters = (
        Parameter("k", 0.16, 0.005, 2.0, 0.15, "Step after a game; 0.16 is K = 32 points"),
        Parameter("field", 0.5, 0.0, 5.0, 1.0, "Growth of the step with the log of the opponents"),
        Parameter("size", 1.0, -10.0, 10.0, 2.0, "Worth of the log of a team's size"),
        Parameter("home", 0.3, -3.0, 3.0, 0.4, "Home advantage"),
        Parameter("scale", 1.0, 0.1, 5.0, 0.4, "Sharpness of forecasts"),
    )
    kernels = Kernels(_Params, _rate, _forecast)

    def from_noise_units(self, mean: float, sd: float) -> tuple[float, float]:
        unit = 1.0 / self.params["scale"]
        return mean * unit / math.hypot(1.0, sd), sd * unit  # its forecasts read no sd

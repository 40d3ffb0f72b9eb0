"""From a team's verdict to its players' new skills."""

import math
from typing import NamedTuple

from ...compiling import step
from ..games import Floats, Games
from .conditions import Conditions, faded
from .field import Field, Team, team_at
from .own_scores import read_own_scores
from .parameters import Settings
from .skill import PLAYER_WIDTH, Player, absorb, absorb_in_mode, offset_at, player_at

_HOME_KEPT = 0.998  # of a player's own home advantage, after a game


class Outcome(NamedTuple):
    """What an update needs to know of the whole game."""

    mode: int
    scored: bool
    best_rank: float
    worst_rank: float
    total_skill: float  # of the teams' averages
    teams: int
    hosted: bool


@step
def outcome_of(field: Field, mode: int, scored: bool) -> Outcome:
    best, worst, skill, homes = math.inf, -math.inf, 0.0, 0.0
    for n in range(field.size):
        team = team_at(field.teams, n, 0)
        best, worst = min(best, team.rank), max(worst, team.rank)
        skill += team.skill
        homes += team.home
    return Outcome(mode, scored, best, worst, skill, field.size, homes > 0.0)


@step
def update_team(
    p: Settings,
    c: Conditions,
    outcome: Outcome,
    players: Floats,
    games: Games,
    index: int,
    team: Team,
    means: Floats,
    sds: Floats,
) -> None:
    """`means` comes in holding the skills before the game, and goes out with those after it."""
    seats = range(games.seat_start[index], games.seat_start[index + 1])
    for seat in seats:
        player = player_at(players, games.player[seat], 0)
        share = team.share * games.weight[seat]
        slope, curvature = share * team.slope, share * share * team.curvature
        absorb(player, slope, curvature)
        if outcome.mode:
            absorb_in_mode(offset_at(players, games.player[seat], PLAYER_WIDTH), slope, curvature)
        if outcome.hosted:
            _learn_home(p, player, slope if team.home else -slope)
        if c.dnf > 0.0 or games.dnf[seat]:
            player.dnfs = faded(player.dnfs, p.dnf_games) + games.dnf[seat]
            player.expected_dnfs = faded(player.expected_dnfs, p.dnf_games) + c.dnf
    own_scores = len(seats) > 1 and read_own_scores(p, c, players, games, index)
    ranks_alone = not (outcome.scored or own_scores)
    won = team.rank == outcome.best_rank and team.rank < outcome.worst_rank
    lost = team.rank == outcome.worst_rank and team.rank > outcome.best_rank
    may_fall = not (won and (ranks_alone or p.wins_never_lower > 0.0))
    opponents = (outcome.total_skill - team.skill) / (outcome.teams - 1)
    for seat in seats:
        player, weight = player_at(players, games.player[seat], 0), games.weight[seat]
        mean = min(player.mean, means[seat]) if lost and ranks_alone else player.mean
        pull = weight * p.company * min(player.variance, 1.0) / (1.0 + player.games)
        mean += pull * (opponents - mean)
        player.mean = mean if may_fall else max(mean, means[seat])
        player.games += weight
        means[seat], sds[seat] = player.mean, math.sqrt(player.variance)


@step
def _learn_home(p: Settings, player: Player, slope: float) -> None:
    """Doing well at home, or badly away, moves the two strengths apart around their middle."""
    change = 2.0 * p.own_home * slope - (1.0 - _HOME_KEPT) * player.home
    player.home += change
    player.mean -= 0.5 * change

"""From a team's slope and curvature to its players' new skills."""

import math
from typing import NamedTuple

from ....compiling import step
from ...games import Floats, Games
from .block import Block, Pool, catch_up, lift_prior
from .conditions import Conditions, faded
from .field import Field, Team, participant_at, team_at
from .own_scores import read_own_scores
from .parameters import Settings
from .skill import (
    OFFSET_WIDTH,
    PLAYER_WIDTH,
    Player,
    apply_drift,
    kalman_update,
    offset_at,
    player_at,
    update_offset,
)

_HOME_KEPT = 0.998  # of a player's own home advantage, after a game
_ESTABLISHED = 0.33  # a variance about the level
_EXPERIENCE_MEMORY = 400.0  # participants


class Outcome(NamedTuple):
    """What an update needs to know of the whole game."""

    offsets: int  # that apply, of each player
    start: int  # its first participant
    joint: bool
    has_cap: bool  # games here always stop at the same score
    best_rank: float
    worst_rank: float
    total_skill: float  # of the teams' averages
    hosted: bool


@step
def outcome_of(field: Field, offsets: int, start: int, joint: bool, has_cap: bool) -> Outcome:
    best, worst, skill, homes = math.inf, -math.inf, 0.0, 0.0
    for n in range(field.size):
        team = team_at(field.teams, n, 0)
        best, worst = min(best, team.rank), max(worst, team.rank)
        skill += team.skill
        homes += team.home
    return Outcome(offsets, start, joint, has_cap, best, worst, skill, homes > 0.0)


@step
def has_won(outcome: Outcome, team: Team) -> bool:
    return team.rank == outcome.best_rank and team.rank < outcome.worst_rank


@step
def forgive_time(outcome: Outcome, field: Field, players: Floats, games: Games, first: int) -> None:
    """Take back the winners' drift, so that the game cannot leave their sds larger."""
    for n in range(field.size):
        if has_won(outcome, team_at(field.teams, n, 0)):
            for at in range(
                games.participant_start[first + n], games.participant_start[first + n + 1]
            ):
                before = participant_at(field, at - outcome.start)
                player_at(players, games.player[at], 0).variance = before.variance


@step
def count_experience(
    p: Settings, pool: Pool, players: Floats, games: Games, start: int, stop: int
) -> None:
    """Give each newcomer room to grow, and note how experienced the pool's participants are.

    Newcomers catch up with those who came before them. Where everyone starts together there is
    nobody to catch up with, and the games cannot show that all have improved.
    """
    experience = 0.0
    for at in range(start, stop):
        player = player_at(players, games.player[at], 0)
        experience += player.games / (p.novice_games + player.games)
        if math.isnan(player.room):
            pool.players += 1.0
            behind = p.founders + (1.0 - p.founders) * pool.experience
            player.room = p.novice * behind * p.novice_games / (p.novice_games + player.games)
    count = stop - start
    pool.participants += count
    memory = min(pool.participants, _EXPERIENCE_MEMORY + count)
    pool.experience += (experience - count * pool.experience) / memory


@step
def update_team(
    p: Settings,
    c: Conditions,
    outcome: Outcome,
    block: Block,
    field: Field,
    players: Floats,
    games: Games,
    index: int,
    team: Team,
) -> None:
    """Update all that the block does not hold of a team's players, and read their own scores."""
    participants = range(games.participant_start[index], games.participant_start[index + 1])
    for at in participants:
        player = player_at(players, games.player[at], 0)
        share = team.share * games.weight[at]
        slope, curvature = share * team.slope, share * share * team.curvature
        kalman_update(player, slope, curvature)
        for n in range(outcome.offsets):
            offset = offset_at(players, games.player[at], PLAYER_WIDTH + n * OFFSET_WIDTH)
            update_offset(offset, slope, curvature)
        if outcome.hosted:
            _learn_home(p, player, slope if team.home else -slope)
        if c.dnf > 0.0 or games.dnf[at]:
            player.dnfs = faded(player.dnfs, p.dnf_games) + games.dnf[at]
            player.expected_dnfs = faded(player.expected_dnfs, p.dnf_games) + c.dnf
    team.own_scores = len(participants) > 1 and read_own_scores(
        p, c, block, field, players, games, index, outcome.start, outcome.joint
    )


@step
def finish_team(
    p: Settings,
    outcome: Outcome,
    block: Block,
    field: Field,
    players: Floats,
    games: Games,
    index: int,
    team: Team,
    means: Floats,
    sds: Floats,
) -> None:
    """Move a team's players on to their next game, and write down their skills."""
    ranks_alone = not (team.point or team.own_scores)
    protected = has_won(outcome, team) and p.wins_never_lower > 0.0
    may_fall = not (protected or (has_won(outcome, team) and ranks_alone))
    may_rise = not (ranks_alone and outcome.best_rank < team.rank == outcome.worst_rank)
    opponents = (outcome.total_skill - team.skill) / (field.size - 1)
    for at in range(games.participant_start[index], games.participant_start[index + 1]):
        player, weight = player_at(players, games.player[at], 0), games.weight[at]
        shared = catch_up(block, player) if outcome.joint else 0.0
        if outcome.joint and shared < _ESTABLISHED and not player.established:
            lift_prior(block, player, p.groups)
            shared = catch_up(block, player)
        variance = player.variance
        apply_drift(p, player, shared, p.form_kept, p.drift_per_game * p.drift_per_game)
        if protected:
            player.variance = variance
        before = participant_at(field, at - outcome.start)
        least = -math.inf if may_fall else max(before.mean, before.aged_mean)
        if outcome.has_cap and not may_fall:  # the best that could be done must not show as a fall
            least = max(least, before.last_mean)
        most = math.inf if may_rise else min(before.mean, before.aged_mean)
        _gain_experience(p, player, weight, least, most)
        if p.company:
            pull = weight * p.company * min(shared + player.variance, 1.0) / (1.0 + player.games)
            player.mean += pull * (opponents - player.mean)
            player.mean = max(player.mean, least)
        player.games += weight
        means[at], sds[at] = player.mean, math.sqrt(shared + player.variance)


@step
def _gain_experience(p: Settings, player: Player, weight: float, least: float, most: float) -> None:
    """Add a part of the player's room to their mean, within the bounds that the result sets. What
    the bounds forbid is kept for later."""
    gain = weight * player.room / (p.novice_games + player.games + weight)
    without = min(max(player.mean, least), most)
    player.mean = min(max(player.mean + gain, least), most)
    player.room -= player.mean - without


@step
def _learn_home(p: Settings, player: Player, slope: float) -> None:
    """Doing well at home, or badly away, moves the two strengths apart around their middle."""
    change = 2.0 * p.own_home * slope - (1.0 - _HOME_KEPT) * player.home
    player.home += change
    player.mean -= 0.5 * change

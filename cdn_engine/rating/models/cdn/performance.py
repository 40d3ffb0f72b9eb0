"""From players' skills to a team's performance, and its row of the forecast."""

import math

from ....compiling import step
from ...forecast import DRAW, MEAN, MISHAP, VARIANCE
from ...games import Floats, Games
from ...records import bring_forward
from .conditions import MOST_LIKELY, Conditions
from .field import Team, clip
from .parameters import Settings
from .skill import OFFSET_WIDTH, PLAYER_WIDTH, offset_at, player_at


@step
def choose_offset(players: Floats, code: int, key: int, spread: float, memory: float) -> None:
    """Put a player's offset with this key first among their offsets, and let it drift."""
    bring_forward(players, code, PLAYER_WIDTH, OFFSET_WIDTH, key)
    offset, prior = offset_at(players, code, PLAYER_WIDTH), spread * spread
    offset.variance = min(offset.variance + prior / memory, prior) if offset.variance else prior


@step
def team_performance(
    p: Settings,
    c: Conditions,
    players: Floats,
    games: Games,
    offsets: int,
    index: int,
    team: Team,
    as_played: bool,
) -> None:
    """Work out the mean and the variance of a team's performance, leaving out the block's part of
    the variance. Each player's first `offsets` apply. Weights are results, so they count only
    `as_played`."""
    count = total = squares = variance = offset_variance = skill = 0.0
    team.home = games.home[index]
    for at in range(games.participant_start[index], games.participant_start[index + 1]):
        player = player_at(players, games.player[at], 0)
        weight = games.weight[at] if as_played else 1.0
        mean = player.mean + player.home * team.home
        for n in range(offsets):
            offset = offset_at(players, games.player[at], PLAYER_WIDTH + n * OFFSET_WIDTH)
            mean += offset.mean
            offset_variance += weight * weight * offset.variance
        count += weight
        total += weight * mean
        squares += weight * mean * mean
        variance += weight * weight * player.variance
        skill += weight * player.mean
    team.size, team.share, team.noise, team.skill = 0.0, 1.0, p.beta * p.beta * c.noise, skill
    if count > 1.0:
        team.size = math.log(count)
        team.share = math.exp(-p.team_power * team.size)
        team.noise *= math.exp(-p.team_noise * team.size)
        team.skill = skill / count
        unevenness = max(squares - total * total / count, 0.0) / count
        total += p.carry * count * 2.0 * (math.sqrt(1.0 + unevenness) - 1.0)
    advantage = (p.team_size + c.mode.team_size) * team.size + (p.home + c.mode.home) * team.home
    team.mean = team.share * total + advantage
    team.offset_variance = team.share * team.share * offset_variance
    team.variance = team.share * team.share * variance + team.offset_variance + team.noise


@step
def dnf_chance(
    p: Settings, c: Conditions, players: Floats, games: Games, index: int, team: Team
) -> float:
    """Return the chance that none of the team finishes."""
    if c.dnf == 0.0:
        return 0.0
    usual, chance = c.dnf * math.exp(-p.dnf_skill * clip(team.skill - c.mode.level, 5.0)), 1.0
    for at in range(games.participant_start[index], games.participant_start[index + 1]):
        player = player_at(players, games.player[at], 0)
        proneness = (p.dnf_prior + player.dnfs) / (p.dnf_prior + player.expected_dnfs)
        chance *= min(usual * proneness, MOST_LIKELY)
    return chance


@step
def write_forecast(
    p: Settings, c: Conditions, team: Team, dnf: float, forecast: Floats, index: int
) -> None:
    variance = p.doubt * (team.variance - team.noise) + team.noise
    forecast[index, MEAN] = team.mean
    forecast[index, VARIANCE] = variance / (c.sharpness * c.sharpness)
    forecast[index, DRAW] = c.draw
    forecast[index, MISHAP] = dnf

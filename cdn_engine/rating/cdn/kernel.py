"""One game after another: forecast, observe, pass messages, update."""

from typing import Any

from ...compiling import borrowing_kernel, step
from ..games import Floats, Games, Ints
from .chain import pass_messages
from .conditions import (
    Conditions,
    calibrate,
    conditions_of,
    count_dnfs,
    learn_advantages,
    start_no_mode,
)
from .field import Field, Team, clip, team_at
from .line_up import arrive, assemble, dnf_chance, state_forecast
from .observation import observe
from .parameters import Settings, settings_in
from .records import prefetch
from .scale import MAX_SCORE
from .skill import PLAYER_WIDTH, player_at
from .standings import arrange
from .update import outcome_of, update_team
from .verdict import judge

_SEATS_AHEAD = 6


@borrowing_kernel
def play(
    settings: Floats,
    players: Floats,
    modes: Floats,
    variants: Floats,
    columns: tuple[Any, ...],
    teams: Floats,
    order: Ints,
    learn: bool,
    forecast: Floats,
    means: Floats,
    sds: Floats,
) -> None:
    """Without `learn` no result is read, but `players` are aged and `start_no_mode` is done."""
    p, games = settings_in(settings), Games(*columns)
    for game in range(len(games.day)):
        first, mode = games.team_start[game], games.mode[game]
        field = Field(teams, order, games.team_start[game + 1] - first)
        if not mode:
            start_no_mode(modes)
        c = conditions_of(p, modes, variants, mode, games.variant[game], learn)
        seats = range(games.seat_start[first], games.seat_start[first + field.size])
        for seat in seats:
            _look_ahead(players, games, seat)
            means[seat] = player_at(players, games.player[seat], 0).mean
            arrive(p, players, games.player[seat], games.day[game], mode)
        for n in range(field.size):
            team = team_at(teams, n, 0)
            assemble(p, c, players, games, mode, first + n, team, False)
            dnf = dnf_chance(p, c, players, games, first + n, team)
            state_forecast(p, c, team, dnf, forecast, first + n)
        if not learn:
            continue

        dnfs = 0
        for n in range(field.size):
            dnfs += _read_result(p, c, players, games, mode, first + n, team_at(teams, n, 0))
        count_dnfs(c.mode, dnfs, len(seats))
        calibrate(p, c, field, forecast, first)
        finishers = arrange(field)
        scored = observe(p, c, field, finishers)
        pass_messages(p, field, finishers, scored)
        judge(p, field, finishers, scored)
        learn_advantages(p, c.mode, field)
        outcome = outcome_of(field, mode, scored)
        for n in range(field.size):
            update_team(p, c, outcome, players, games, first + n, team_at(teams, n, 0), means, sds)


@step
def _look_ahead(players: Floats, games: Games, seat: int) -> None:
    """Among many players a row is seldom in the cache, so ask for it before it is needed."""
    player = games.player[min(seat + _SEATS_AHEAD, len(games.player) - 1)]
    prefetch(players, player, 0)
    prefetch(players, player, PLAYER_WIDTH - 1)


@step
def _read_result(
    p: Settings, c: Conditions, players: Floats, games: Games, mode: int, index: int, team: Team
) -> int:
    """Returns how many of the team did not finish."""
    seats = range(games.seat_start[index], games.seat_start[index + 1])
    dnfs, partial = 0, False
    for seat in seats:
        dnfs += games.dnf[seat]
        partial |= games.weight[seat] < 1.0
    if partial:
        assemble(p, c, players, games, mode, index, team, True)
    score = games.team_score[index]
    team.score = clip(score, MAX_SCORE) if score == score else score
    team.rank, team.out = games.rank[index], dnfs == len(seats)
    return dnfs

"""One game after another: forecast, observe, pass messages, update.

docs/concepts/model.md derives it.
"""

import math
from typing import Any

from ....compiling import borrowing_kernel, routine, step
from ...games import Floats, Games, Ints
from ...records import prefetch
from ...unranked import unranked_place
from .block import OUTGROWN, Block, catch_up, detach, dissolve, pool_at, renew_level
from .chain import pass_messages
from .conditions import calibrate, conditions_of, count_dnfs, learn_advantages, start_no_mode
from .effects import detach_effects, note_values, update_effects
from .field import Field, bare_games, clip, field_of, note_at, participant_at, team_at
from .gradients import likelihood_gradients
from .joint import add_shared_variance, update_block
from .observation import observe
from .parameters import Settings, settings_in
from .performance import choose_offset, dnf_chance, team_performance, write_forecast
from .ranking import sort_by_rank
from .scale import MAX_SCORE, STEADY_CAP
from .skill import PLAYER_WIDTH, pass_time, player_at
from .terms import Context, add_terms, gather_terms
from .update import count_experience, finish_team, forgive_time, outcome_of, update_team

_LOOK_AHEAD = 6  # participants


@borrowing_kernel
def rate_games(
    settings: Floats,
    state: tuple[Any, ...],
    columns: tuple[Any, ...],
    space: tuple[Floats, Ints, Floats, Floats, Floats],
    learn: bool,
    forecast: Floats,
    means: Floats,
    sds: Floats,
) -> None:
    """Forecast each game, then update its players' skills.

    With `learn` off, only forecast. That still moves the players' rows on to the game's day, and
    does `start_no_mode`. It also fills in each skill on that day: its mean in `means`, and its
    variance in `sds`.
    """
    p, games, count = settings_in(settings), bare_games(columns), len(columns[1])
    last = games.participant_start[games.team_start[count]] - 1
    players, modes, variants, pool, effects, slots, triangle = state
    block, capacity = Block(pool_at(pool, 0, 0), slots, triangle), int(p.capacity)
    for game in range(count):
        first, mode = games.team_start[game], games.mode[game]
        field = field_of(space, games.team_start[game + 1] - first)
        start, stop = games.participant_start[first], games.participant_start[first + field.size]
        if not mode:
            start_no_mode(modes)
        x = Context(settings, pool, effects, games.context.shape[1] // 2, first, start, stop)
        end, offsets, noise = stop - start, 0, 1.0
        if x.columns:
            end, offsets, noise = gather_terms(x, block, field, players, games, learn)
        offsets += mode > 0
        c = conditions_of(p, modes, variants, mode, games.variant[game], noise, learn)

        # 1. Move each skill on to the day of the game.
        has_block = capacity > 0 and not block.pool.dissolved
        joint = has_block and stop - start <= capacity
        for at in range(start, stop):
            _look_ahead(players, games.player[min(at + _LOOK_AHEAD, last)])
            if has_block and not joint:  # the game is too large for the block
                detach(block, player_at(players, games.player[at], 0), learn)
            _start_participant(p, block, field, players, games, game, at, joint, means, sds)

        # 2. Forecast it, from each team's performance. 3. If it is to be learned from, read its
        # result, and work the performances out again if some did not play the whole game.
        as_played, dnfs = False, 0
        while True:
            for n in range(field.size):
                team = team_at(field.teams, n, 0)
                team_performance(p, c, players, games, offsets, first + n, team, as_played)
            if x.columns:
                add_terms(x, block, field, end, as_played)
            if joint:
                add_shared_variance(block, field, players, games, first, end, as_played)
            if as_played:
                break
            for n in range(field.size):
                team = team_at(field.teams, n, 0)
                dnf = dnf_chance(p, c, players, games, first + n, team)
                write_forecast(p, c, team, dnf, forecast, first + n)
            if learn:
                dnfs, as_played = read_result(field, games, first)
            if not as_played:
                break
        if learn:
            count_experience(p, block.pool, players, games, start, stop)
        if len(field.notes):
            _take_notes(field, players, games, first, sds)
        if not learn:
            continue
        count_dnfs(c.mode, dnfs, stop - start)
        of_noise = calibrate(p, c, field, games, forecast, first, unranked_place(games, game))

        # 4. Run DSP along the chain, for each team's slope and curvature.
        finishers = sort_by_rank(field)
        scored = observe(p, c, field, finishers)
        pass_messages(p, field, finishers)
        likelihood_gradients(p, field, finishers)

        # 5. Condition the skills on them.
        learn_advantages(p, c.mode, field)
        outcome = outcome_of(field, offsets, start, joint, scored and c.cap.repeats > STEADY_CAP)
        if p.wins_never_lower > 0.0:
            forgive_time(outcome, field, players, games, first)
        if joint:
            update_block(block, field, players, games, first, end, capacity)
        if x.columns:
            update_effects(x, block, field, end, of_noise, joint)
            note_values(x, field, games)
        for n in range(field.size):
            team = team_at(field.teams, n, 0)
            update_team(p, c, outcome, block, field, players, games, first + n, team)
        if joint:
            renew_level(block, p.entry_drift)
        for n in range(field.size):
            team = team_at(field.teams, n, 0)
            finish_team(p, outcome, block, field, players, games, first + n, team, means, sds)
        if has_block and block.pool.players > OUTGROWN * capacity:
            detach_effects(x, block)
            dissolve(block, players)


@step
def _look_ahead(players: Floats, player: int) -> None:
    """Among many players a row is seldom in the cache, so ask for it before it is needed."""
    prefetch(players, player, 0)
    prefetch(players, player, PLAYER_WIDTH // 2)
    prefetch(players, player, PLAYER_WIDTH - 1)


@step
def _start_participant(
    p: Settings,
    block: Block,
    field: Field,
    players: Floats,
    games: Games,
    game: int,
    at: int,
    joint: bool,
    means: Floats,
    sds: Floats,
) -> None:
    """Note a player's skill as it was, and move it on to the day of the game."""
    player = player_at(players, games.player[at], 0)
    before = participant_at(field, at - games.participant_start[games.team_start[game]])
    before.last_mean = player.mean
    before.shared = catch_up(block, player) if joint else 0.0
    before.mean, before.variance = player.mean, player.variance
    pass_time(p, player, before.shared, games.day[game])
    before.aged_mean = means[at] = player.mean
    sds[at] = player.variance + (before.shared if player.loading else 0.0)
    if games.mode[game]:
        choose_offset(players, games.player[at], games.mode[game], p.mode_spread, math.inf)


@routine
def _take_notes(field: Field, players: Floats, games: Games, first: int, variances: Floats) -> None:
    for n in range(field.size):
        team, start = team_at(field.teams, n, 0), games.participant_start[first + n]
        note = note_at(field.notes, start, 0)
        note.offset = team.mean - team.share * team.skill * math.exp(team.size)
        note.noise, note.share = team.noise + team.offset_variance, team.share
        for at in range(start, games.participant_start[first + n + 1]):
            note, player = note_at(field.notes, at, 0), player_at(players, games.player[at], 0)
            note.mean, note.variance, note.room = player.mean, variances[at], player.room


@step
def read_result(field: Field, games: Games, first: int) -> tuple[int, bool]:
    """Copy each team's result. Return how many players did not finish, and whether any played only
    a part of the game."""
    dnfs, partial = 0, False
    for n in range(field.size):
        team, out = team_at(field.teams, n, 0), 0
        start, stop = games.participant_start[first + n], games.participant_start[first + n + 1]
        for at in range(start, stop):
            out += games.dnf[at]
            partial |= games.weight[at] < 1.0
        score = games.team_score[first + n]
        team.score = clip(score, MAX_SCORE) if score == score else score
        team.rank, team.out = games.rank[first + n], out == stop - start
        dnfs += out
    return dnfs, partial

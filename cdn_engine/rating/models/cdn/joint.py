"""A game under joint skills: the variances that its forecast needs, and its update of the block.

A team's mean performance is a sparse row h times the skills. DSP gives each team a slope G and a
curvature H, which amount to a Gaussian reading of its performance about the field's mean. Only
differences between the readings count, so N of them change C by N - 1 terms. For two teams, with h
the difference of their rows and u = C h, that is

    m += u G        C -= u u^T H
"""

import math

from ....compiling import routine, step
from ...games import Floats, Games
from .block import LAST_SEEN, WAITING, Block, add_row, admit, condition_on, covariance_of, subtract
from .field import Field, participant_at, reading_at, team_at
from .skill import player_at

_LEAST_SHARE = 0.02  # of a team's variance that a reading explains, so that its noise is finite


@routine
def add_shared_variance(
    block: Block, field: Field, players: Floats, games: Games, first: int, end: int, as_played: bool
) -> None:
    """Add the block's part to each team's variance. The context's terms stop at the row `end`.

    A forecast has one variance for each team, so the covariances are folded in: the teams get the
    independent variances that leave each as uncertain about the field's mean as C does. For two or
    three teams, every pair then has its exact variance.
    """
    start = games.participant_start[first]
    for n in range(field.size):
        team = team_at(field.teams, n, 0)
        team.shared = team.with_field = 0.0
        for at in range(games.participant_start[first + n], games.participant_start[first + n + 1]):
            player, term = (
                player_at(players, games.player[at], 0),
                participant_at(field, at - start),
            )
            term.team, term.slot = n, player.slot
            term.weight = team.share * player.loading * (games.weight[at] if as_played else 1.0)
    count, total = games.participant_start[first + field.size] - start, 0.0
    for a in range(end):
        one = participant_at(field, a)
        if a >= count and not one.weight:
            continue
        team = team_at(field.teams, int(one.team), 0)
        if field.size == 1:  # there is no field, so measure from the pool's level
            team.variance += team.share * team.share * one.shared
        for b in range(a + 1):
            other = participant_at(field, b)
            if b >= count and not other.weight:
                continue
            value = one.weight * other.weight * covariance_of(block, int(one.slot), int(other.slot))
            value *= 0.5 if a == b else 1.0
            team.with_field += value
            team_at(field.teams, int(other.team), 0).with_field += value
            team.shared += 2.0 * value if one.team == other.team else 0.0
            total += 2.0 * value
    each, average = 1.0 / field.size, 0.0
    for n in range(field.size):
        team = team_at(field.teams, n, 0)
        team.shared += (total * each - 2.0 * team.with_field) * each  # about the field's mean
        average += team.shared * each
    for n in range(field.size if field.size > 1 else 0):
        team = team_at(field.teams, n, 0)
        if field.size == 2:
            team.variance += max(2.0 * average, 0.0)
        else:
            team.variance += max(team.shared - average / (field.size - 1), 0.0) / (1.0 - 2.0 * each)


@routine
def update_block(
    block: Block, field: Field, players: Floats, games: Games, first: int, end: int, capacity: int
) -> None:
    """Bring the game's players into the block, and condition it on the teams' readings."""
    start, stop = games.participant_start[first], games.participant_start[first + field.size]
    for at in range(start, stop):  # first, so that none of them is retired to make room
        slot = int(player_at(players, games.player[at], 0).slot)
        block.slots[LAST_SEEN, slot] = block.pool.participants
    for at in range(start, stop):
        admit(block, players, games.player[at], capacity)
    for n in range(field.size):
        team, reading = team_at(field.teams, n, 0), reading_at(field, n)
        reading.first = games.participant_start[first + n] - start
        reading.stop = games.participant_start[first + n + 1] - start
        reading.first_term, reading.stop_term = stop - start, end
        reading.noise = team.noise + team.offset_variance
        for at in range(games.participant_start[first + n], games.participant_start[first + n + 1]):
            player, term = (
                player_at(players, games.player[at], 0),
                participant_at(field, at - start),
            )
            term.slot, term.weight = player.slot, team.share * games.weight[at]
            reading.noise += term.weight * term.weight * player.variance
        reading.surprise, extra_noise = as_reading(field, n)
        reading.noise += extra_noise
    condition_on_readings(block, field, field.size)


@step
def as_reading(field: Field, n: int) -> tuple[float, float]:
    """Return the reading of a team's performance that would give it alone the slope and the
    curvature that DSP did: its distance from the mean, and its noise."""
    team, freedom = team_at(field.teams, n, 0), 1.0 - 1.0 / field.size
    curvature = team.curvature
    if field.size == 2:
        curvature = 0.5 * (curvature + team_at(field.teams, 1 - n, 0).curvature)
    variance = team.sd * team.sd / freedom
    share = min(max(curvature * variance / freedom, _LEAST_SHARE), 1.0)
    return team.own_slope * variance / share, variance * (1.0 - share) / share


@routine
def condition_on_readings(block: Block, field: Field, count: int) -> None:
    """Take the Kalman step for readings that share an unknown offset.

    Each but the first is measured from the first. A row of the working table holds that
    difference's covariance with the slots, then its surprise, then its covariance with the other
    differences. Gaussian elimination makes the rows independent, with unit variance.
    """
    size, base = int(block.pool.slots) + 1, reading_at(field, 0)
    for n in range(1, count):
        row, reading = field.rows[n - 1], reading_at(field, n)
        _covariance_with_slots(block, field, n, row[:size])
        row[size] = reading.surprise - base.surprise
        with_base = _apply(field, 0, row)
        for other in range(1, count):
            row[size + other] = _apply(field, other, row) - with_base + base.noise
        row[size + n] += reading.noise
    for n in range(1, count):
        row = field.rows[n - 1, : size + count]
        scale = 1.0 / math.sqrt(max(row[size + n], reading_at(field, n).noise))
        for column in range(len(row)):
            row[column] *= scale
        for later in range(n + 1, count):
            subtract(field.rows[later - 1], row[size + later], row)
        condition_on(block, row[:size], row[size])


@routine
def _covariance_with_slots(block: Block, field: Field, n: int, row: Floats) -> None:
    """Fill `row` with C h, where h is reading `n` less the first reading."""
    for slot in range(len(row)):
        row[slot] = 0.0
    for team, sign in ((n, 1.0), (0, -1.0)):
        reading = reading_at(field, team)
        for at in range(int(reading.first), int(reading.stop)):
            term = participant_at(field, at)
            add_row(block, int(term.slot), sign * term.weight, row)
        for at in range(int(reading.first_term), int(reading.stop_term)):
            term = participant_at(field, at)
            if term.team == team and term.weight:
                add_row(block, int(term.slot), sign * term.weight, row)
    for waiting in range(min(int(block.pool.waiting), WAITING)):
        vector = block.slots[waiting, : len(row)]
        subtract(row, _apply(field, n, vector) - _apply(field, 0, vector), vector)


@routine
def _apply(field: Field, n: int, vector: Floats) -> float:
    """Return h . vector for the row h of reading `n`."""
    reading, total = reading_at(field, n), 0.0
    for at in range(int(reading.first), int(reading.stop)):
        term = participant_at(field, at)
        total += term.weight * vector[int(term.slot)]
    for at in range(int(reading.first_term), int(reading.stop_term)):
        term = participant_at(field, at)
        total += term.weight * vector[int(term.slot)] if term.team == n else 0.0
    return total

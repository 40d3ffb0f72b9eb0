"""From a game's context to terms in its teams' performances.

How a column varies says what it is. One whose values differ within games gives each label an effect
and its numbers a slope, which all players share. One that holds for whole games gives each player
an offset for each label, lets its number scale the noise, and adds to the advantage of a side.
"""

import math
from typing import NamedTuple

from ....compiling import routine, step
from ...context import HOME
from ...games import Floats, Games
from .block import MOVED, Block
from .columns import (
    SIDE_SLOPE_ROW,
    SLOPE_ROW,
    SPREAD_ROW,
    Column,
    ColumnSettings,
    column_in,
    column_settings_in,
    effect_at,
    label_row,
)
from .field import Field, clip, participant_at, team_at, term_at
from .performance import choose_offset

MOST_SDS = 6.0  # from its column's mean, at which a number counts
NOISE = -1.0  # in the place of a term's team
VARYING = 0.05  # the share of games in which a column must differ, to be one that differs
_LEAST_RESULTS, _MOST_LOPSIDED = 20.0, 0.25  # for a guarded label to count


class Context(NamedTuple):
    """The tables that context needs, and where the game's participants are."""

    settings: Floats
    pool: Floats
    effects: Floats
    columns: int
    first: int  # the game's first team
    start: int
    stop: int


class Survey(NamedTuple):
    """One column's values in one game."""

    label: float  # the first that is there, or 0
    number: float  # the first that is there, or NaN
    given: int  # participants with a value
    differs: bool


@routine
def survey(s: ColumnSettings, x: Context, games: Games) -> Survey:
    label, number, given, differs = 0.0, math.nan, 0, False
    for at in range(x.start, x.stop):
        own_label, own_number = value_of(s, games, at)
        if own_label or own_number == own_number:
            if given:
                differs |= own_label != label or (own_number != number and not own_label)
            else:
                label, number = own_label, own_number
            given += 1
    return Survey(label, number, given, differs or 0 < given < x.stop - x.start)


@step
def value_of(s: ColumnSettings, games: Games, at: int) -> tuple[float, float]:
    """A participant's label and number. A whole number is a label only if the settings say so."""
    label, number = games.context[at, 2 * int(s.index)], games.context[at, 2 * int(s.index) + 1]
    return label if s.ids or number != number else 0.0, number


@step
def varies(column: Column, found: Survey) -> bool:
    return column.differed + found.differs > VARYING * (column.games + 1.0)


@step
def standardised(column: Column, number: float) -> float:
    """How many sds a number is above the mean of those before it; 0 if it is missing."""
    if number != number or column.variance <= 0.0:
        return 0.0
    return clip((number - column.mean) / math.sqrt(column.variance), MOST_SDS)


@step
def _counts(s: ColumnSettings, x: Context, label: float) -> bool:
    """Where the winner is written first, the side is a result, which no forecast may see."""
    if not (label and s.guarded):
        return label > 0.0
    seen = effect_at(x.effects, label_row(label), 0)
    lopsided = abs(seen.wins - 0.5 * seen.results) > _MOST_LOPSIDED * seen.results
    return seen.results >= _LEAST_RESULTS and not lopsided


@routine
def gather_terms(
    x: Context, block: Block, field: Field, players: Floats, games: Games, learn: bool
) -> tuple[int, int, float]:
    """Write the game's terms after its participants, and put its players' offsets first among their
    offsets. Return the row after the last term, the number of offsets, and the factor on noise."""
    end, offsets, log_noise = x.stop - x.start, 0, 0.0
    side = _mark_side(x, field, games)
    for n in range(x.columns):
        s = column_settings_in(x.settings, n)
        column, found = column_in(x.pool, int(s.index)), survey(s, x, games)
        if not found.given:
            continue
        if varies(column, found):
            end = _own_terms(s, x, field, games, learn, end)
            continue
        rows, z = 3 * int(s.index), standardised(column, found.number)
        if found.label and s.offsets:
            offsets += 1
            for at in range(x.start, x.stop):
                choose_offset(players, games.player[at], -int(found.label), s.offsets, s.memory)
        if z and s.spread:
            log_noise -= 2.0 * z * mean_of(x, block, rows + SPREAD_ROW)
            end = _add(s, x, field, end, rows + SPREAD_ROW, s.spread, NOISE, z, z, False)
        if side and s.sides and learn and not column.side:
            column.side = side
        for team in range(field.size if side and s.sides and column.side == side else 0):
            if team_at(field.teams, team, 0).on_side:
                if found.label:
                    row = label_row(found.label) + 1
                    end = _add(s, x, field, end, row, s.sides, team, 1.0, 1.0, False)
                if z and s.slope:
                    end = _add(s, x, field, end, rows + SIDE_SLOPE_ROW, s.slope, team, z, z, False)
    for at in range(x.stop - x.start, end):
        effect_at(x.effects, int(term_at(field, at).effect), 0).term = 0.0
    return end, offsets, math.exp(clip(log_noise, 4.0))


@routine
def _mark_side(x: Context, field: Field, games: Games) -> float:
    """Mark the teams of the side to which effects with a side belong, and return that side: the
    first label of a column that has two, or else `HOME`. Return 0 if the game has no sides."""
    for n in range(x.columns):
        s = column_settings_in(x.settings, n)
        column = column_in(x.pool, int(s.index))
        is_side = column.labels == 2.0 and column.differed > (1.0 - VARYING) * column.games
        if is_side and _counts(s, x, column.first_label):
            marked = 0
            for team in range(field.size):
                label, _ = value_of(s, games, games.participant_start[x.first + team])
                team_at(field.teams, team, 0).on_side = label == column.first_label
                marked += label == column.first_label
            if 0 < marked < field.size:
                return column.first_label
    marked = 0
    for team in range(field.size):
        team_at(field.teams, team, 0).on_side = games.home[x.first + team]
        marked += games.home[x.first + team]
    return HOME if marked else 0.0


@routine
def _own_terms(
    s: ColumnSettings, x: Context, field: Field, games: Games, learn: bool, end: int
) -> int:
    """Add the terms of a column that differs within games."""
    column = column_in(x.pool, int(s.index))
    for team in range(field.size):
        starts = games.participant_start
        for at in range(starts[x.first + team], starts[x.first + team + 1]):
            label, number = value_of(s, games, at)
            played, z = games.weight[at] if learn else 1.0, standardised(column, number)
            if s.labels and _counts(s, x, label):
                end = _add(s, x, field, end, label_row(label), s.labels, team, 1.0, played, True)
            if s.slope and z:
                row = 3 * int(s.index) + SLOPE_ROW
                end = _add(s, x, field, end, row, s.slope, team, z, z * played, True)
    return end


@routine
def _add(
    s: ColumnSettings,
    x: Context,
    field: Field,
    end: int,
    row: int,
    spread: float,
    team: float,
    amount: float,
    as_played: float,
    of_player: bool,
) -> int:
    """Add an amount of an effect to a team. An effect has one term for each team that has it, and
    its first term in the game is the head of the others."""
    effect = effect_at(x.effects, row, 0)
    if not (effect.term and participant_at(field, int(effect.term)).team == team):
        term = term_at(field, end)
        term.head = term_at(field, int(effect.term)).head if effect.term else end
        term.effect, term.of_player, term.amount, term.as_played = row, of_player, 0.0, 0.0
        term.prior, term.memory, term.column = spread * spread, s.memory, s.index
        participant_at(field, end).team, effect.term = team, end
        end += 1
    term = term_at(field, int(effect.term))
    term.amount += amount
    term.as_played += as_played
    return end


@step
def mean_of(x: Context, block: Block, row: int) -> float:
    effect = effect_at(x.effects, row, 0)
    return effect.mean + (block.slots[MOVED, int(effect.slot)] if effect.slot else 0.0)


@routine
def add_terms(x: Context, block: Block, field: Field, end: int, as_played: bool) -> None:
    """Add the terms to the teams' means and variances, leaving out the block's part of the latter.

    Only differences between teams count, so an effect adds no variance if all have it alike.
    `Term.contrast` is the factor that this puts on its variance and on its curvature.
    """
    for at in range(x.stop - x.start, end):
        term, entry = term_at(field, at), participant_at(field, at)
        head = term_at(field, int(term.head))
        if term.head == at:
            head.total = head.squares = 0.0
        term.weight = term.as_played if as_played else term.amount
        if term.of_player:
            term.weight *= team_at(field.teams, int(entry.team), 0).share
        head.total += term.weight
        head.squares += term.weight * term.weight
        entry.slot, entry.shared = effect_at(x.effects, int(term.effect), 0).slot, 0.0
        entry.weight = term.weight if entry.slot else 0.0
    for at in range(x.stop - x.start, end):
        term, entry = term_at(field, at), participant_at(field, at)
        head, term.contrast = term_at(field, int(term.head)), 1.0
        if entry.team == NOISE:
            continue
        if field.size > 1 and head.squares:
            alike = head.total * head.total / head.squares
            term.contrast = max(field.size - alike, 0.0) / (field.size - 1)
        effect = effect_at(x.effects, int(term.effect), 0)
        team = team_at(field.teams, int(entry.team), 0)
        team.mean += term.weight * mean_of(x, block, int(term.effect))
        if not effect.slot:
            variance = term.contrast * term.weight * term.weight * (effect.variance or term.prior)
            team.offset_variance += variance
            team.variance += variance

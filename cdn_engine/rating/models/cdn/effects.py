"""Learns the effects of a game's context from its teams' slopes, and takes note of its values."""

from ....compiling import routine, step
from ...games import Games
from .block import Block, add_variance, admit_effect, covariance_of
from .columns import (
    Column,
    ColumnSettings,
    Effect,
    column_in,
    column_settings_in,
    effect_at,
    label_row,
)
from .conditions import Noise, faded
from .field import Field, clip, participant_at, team_at, term_at
from .terms import MOST_SDS, NOISE, Context, mean_of, survey, value_of

_LABELS_IN_BLOCK = 16  # a column with more gives no further effect a slot
_GUARD_MEMORY = 200.0  # games
_FEW_NUMBERS = 30.0  # before which none is taken for a slip


@routine
def update_effects(
    x: Context, block: Block, field: Field, end: int, noise: Noise, joint: bool
) -> None:
    """Take a Kalman step for each effect that is not in the block, and let all of them drift."""
    each, common = 1.0 / field.size, 0.0
    for n in range(field.size):
        common += each * team_at(field.teams, n, 0).slope
    for at in range(x.stop - x.start, end):
        term, owner = term_at(field, at), participant_at(field, at).team
        head = term_at(field, int(term.head))
        if term.head == at:
            head.slope = head.curvature = 0.0
        slope, curvature = noise.slope, noise.curvature
        if owner != NOISE:
            team = team_at(field.teams, int(owner), 0)
            slope, curvature = team.slope - common, team.curvature
        head.slope += term.weight * slope
        head.curvature += term.contrast * term.weight * term.weight * curvature
    for at in range(x.stop - x.start, end):
        term = term_at(field, at)
        if term.head != at:
            continue
        effect, drift = effect_at(x.effects, int(term.effect), 0), term.prior / term.memory
        if effect.slot:
            add_variance(block, int(effect.slot), drift)
            continue
        variance = effect.variance or term.prior
        of_noise = participant_at(field, at).team == NOISE
        kept = max(1.0 - variance * term.curvature, 0.05)
        if of_noise:  # a team's curvature has the effect's own variance in it, and this has not
            kept = 1.0 / (1.0 + variance * term.curvature)
        effect.mean += variance * term.slope * (kept if of_noise else 1.0)
        effect.variance = min(variance * kept + drift, term.prior)
        if (
            joint
            and not of_noise
            and column_in(x.pool, int(term.column)).labels <= _LABELS_IN_BLOCK
        ):
            effect.slot = admit_effect(block, effect.variance)
            effect.variance = 0.0 if effect.slot else effect.variance


@routine
def detach_effects(x: Context, block: Block) -> None:
    """Take every effect out of the block, which is about to be dissolved."""
    for row in range(len(x.effects)):
        effect = effect_at(x.effects, row, 0)
        if effect.slot:
            effect.mean = mean_of(x, block, row)
            effect.variance = covariance_of(block, int(effect.slot), int(effect.slot))
            effect.slot = 0.0


@routine
def note_values(x: Context, field: Field, games: Games) -> None:
    """Count the game's values, for each column's kind and scale and for the guard on sides."""
    for n in range(x.columns):
        s = column_settings_in(x.settings, n)
        column, found = column_in(x.pool, int(s.index)), survey(s, x, games)
        if not found.given:
            continue
        column.games += 1.0
        column.differed += found.differs
        column.gaps += found.given < x.stop - x.start
        for at in range(x.start, x.stop if found.differs else x.start + 1):
            label, number = value_of(s, games, at)
            if label:
                _note_label(s, column, effect_at(x.effects, label_row(label), 0), label)
            if number == number:
                _note_number(column, number)
        if s.guarded and found.differs:
            _note_results(s, x, field, games)


@step
def _note_label(s: ColumnSettings, column: Column, effect: Effect, label: float) -> None:
    if not effect.column:
        effect.column = s.index + 1.0
        column.labels += 1.0
        column.first_label = column.first_label or label


@step
def _note_number(column: Column, number: float) -> None:
    """Welford's step. A wild number counts as one that is merely far out."""
    column.numbers += 1.0
    step = clip(number, 1e100) - column.mean
    if column.numbers > _FEW_NUMBERS and column.variance > 0.0:
        step = clip(step, MOST_SDS * column.variance**0.5)
    share = 1.0 / column.numbers
    column.mean += share * step
    column.variance = (1.0 - share) * (column.variance + share * step * step)


@step
def _note_results(s: ColumnSettings, x: Context, field: Field, games: Games) -> None:
    """Count each team's result against the next team toward its label."""
    for n in range(field.size):
        label, _ = value_of(s, games, games.participant_start[x.first + n])
        rank, other = games.rank[x.first + n], games.rank[x.first + (n + 1) % field.size]
        if label and rank != other:
            seen = effect_at(x.effects, label_row(label), 0)
            seen.results = faded(seen.results, _GUARD_MEMORY) + 1.0
            seen.wins = faded(seen.wins, _GUARD_MEMORY) + (rank < other)

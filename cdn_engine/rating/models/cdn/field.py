"""The working space for one game: a row for each team and each participant, and the order."""

from typing import Any, NamedTuple

import numpy as np

from ....compiling import step
from ...games import Floats, Games, Ints
from ...records import bare, fields, record_reader


class Team:
    """Flags are 0 or 1. Each stage of a game fills in the next group."""

    # The line-up.
    mean: float  # of the performance
    variance: float
    noise: float  # the part of the variance that is not uncertainty about skills
    offset_variance: float  # the part that is uncertainty about offsets and effects
    shared: float  # see `joint.add_shared_variance`
    with_field: float
    share: float  # weight of one player's skill in the performance
    size: float  # log of the number of players
    skill: float  # the players' average
    home: float
    on_side: float  # see `terms._mark_side`
    # The result.
    rank: float
    score: float
    out: float  # nobody finished
    own_scores: float  # its players' own scores were read
    # The variable Z: how much worse the team does than the field's average.
    expected: float
    sd: float
    low: float  # Z was seen between these; in the end they are standardised
    high: float
    point: float  # they are equal
    # The factors (see `chain.Message`): g, and h's margin for this team.
    g_low: float
    g_rise: float
    density_low: float
    density_high: float
    h_low: float
    h_rise: float
    h_density_low: float
    h_density_rise: float
    # h between this team and the next: its value, and its rise in either variable and in both.
    link: float
    link_this: float
    link_next: float
    link_both: float
    # The messages to Z from the h factors on its better and its worse side, as rise over low.
    from_better: float
    from_worse: float
    # The first derivative of the log likelihood in `mean`, and minus the second.
    slope: float
    curvature: float
    own_slope: float  # before the part that all teams have in common is taken out


class Participant:
    last_mean: float  # after the player's last game; with joint skills it may have moved since
    # The skill before the game and before the time since the last one.
    mean: float
    variance: float
    shared: float  # the variance that is in the block
    aged_mean: float
    # With joint skills, the participant's term in a sparse row over the block's slots.
    team: float
    slot: float
    weight: float


class Reading:
    """A noisy measurement of a weighted sum of skills, whose terms are a run of participants,
    and those in a run of the context's terms that belong to the team with the reading's number."""

    first: float
    stop: float
    first_term: float
    stop_term: float
    surprise: float  # how far it was from the sum's mean
    noise: float  # a variance


class Term:
    """How much of an effect is in a team's performance. Its `Participant` has the team and slot."""

    effect: float  # a row of `State.effects`
    column: float
    prior: float  # the effect's variance before it is first used
    memory: float
    of_player: float  # it adds to players' skills, and not to the team as a whole
    amount: float
    as_played: float
    weight: float
    contrast: float
    head: float  # the row of the effect's first term, which holds the sums below
    total: float
    squares: float
    slope: float
    curvature: float


class Note:
    """What a smoother needs of a participant, and of their team if they are its first."""

    offset: float  # all of the team's mean performance that is not its players' skills
    noise: float
    share: float
    mean: float  # before the game
    variance: float
    room: float
    own_score: float  # as a reading of the skill
    own_precision: float  # 0 if there is none


team_at = record_reader(Team)
_participant_at, _reading_at = record_reader(Participant), record_reader(Reading)
_TEAM_WIDTH, _READING = len(fields(Team)), len(fields(Participant))
note_at = record_reader(Note)
NO_NOTES = np.empty((0, 0))
_term_at, _TERM = record_reader(Term), _READING + len(fields(Reading))
_TERM_WIDTH = len(fields(Term))


class Field(NamedTuple):
    teams: Floats
    order: Ints  # teams by place, those who are out last; then room for a hash table
    participants: Floats  # each row has a `Participant`, a `Reading` and, with context, a `Term`
    rows: Floats  # see `joint.condition_on_readings`
    notes: Floats  # a `Note` for each participant of all the games, or no rows
    size: int  # the number of teams


def working_space(
    teams: int, participants: int, slots: int, columns: int, notes: Floats = NO_NOTES
) -> tuple[Floats, Ints, Floats, Floats, Floats]:
    """Return the arrays of a `Field`, for games, a block and a context of up to these sizes."""
    readings = min(participants, slots)
    return (
        np.empty((teams, _TEAM_WIDTH)),
        np.empty(5 * teams, np.int64),
        np.empty((participants * (1 + 5 * columns), _TERM + (_TERM_WIDTH if columns else 0))),
        np.empty((readings, slots + readings)),
        notes,
    )


@step
def field_of(space: tuple[Floats, Ints, Floats, Floats, Floats], size: int) -> Field:
    return Field(space[0], bare(space[1]), space[2], space[3], space[4], size)


@step
def bare_games(c: tuple[Any, ...]) -> Games:
    """Return the games with these columns, all of them `bare` but the context."""
    return Games(
        bare(c[0]), bare(c[1]), bare(c[2]), bare(c[3]), bare(c[4]), bare(c[5]), bare(c[6]),
        bare(c[7]), bare(c[8]), bare(c[9]), bare(c[10]), bare(c[11]), c[12],
    )  # fmt: skip


@step
def participant_at(field: Field, n: int) -> Participant:
    return _participant_at(field.participants, n, 0)


@step
def reading_at(field: Field, n: int) -> Reading:
    return _reading_at(field.participants, n, _READING)


@step
def term_at(field: Field, n: int) -> Term:
    return _term_at(field.participants, n, _TERM)


@step
def placed(field: Field, place: int) -> Team:
    return team_at(field.teams, field.order[place], 0)


@step
def clip(x: float, limit: float) -> float:
    return min(max(x, -limit), limit)

"""The working space for one game: a row for each team and each participant, and the order."""

from typing import NamedTuple

import numpy as np

from ....compiling import step
from ...games import Floats, Ints
from ...records import fields, record_reader


class Team:
    """Flags are 0 or 1. Each stage of a game fills in the next group."""

    # The line-up.
    mean: float  # of the performance
    variance: float
    noise: float  # the part of the variance that is not uncertainty about skills
    mode_variance: float  # the part that is uncertainty about the players' offsets in the mode
    shared: float  # see `joint.add_shared_variance`
    with_field: float
    share: float  # weight of one player's skill in the performance
    size: float  # log of the number of players
    skill: float  # the players' average
    home: float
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
    """A noisy measurement of a weighted sum of skills, whose terms are a run of participants."""

    first: float
    stop: float
    surprise: float  # how far it was from the sum's mean
    noise: float  # a variance


team_at = record_reader(Team)
_participant_at, _reading_at = record_reader(Participant), record_reader(Reading)
_TEAM_WIDTH, _READING = len(fields(Team)), len(fields(Participant))
_PARTICIPANT_WIDTH = _READING + len(fields(Reading))


class Field(NamedTuple):
    teams: Floats
    order: Ints  # teams by place, those who are out last; then room for a hash table
    participants: Floats  # each row has a `Participant`, and then a `Reading`
    rows: Floats  # see `joint.condition_on_readings`
    size: int  # the number of teams


def working_space(teams: int, participants: int, slots: int) -> tuple[Floats, Ints, Floats, Floats]:
    """Return the arrays of a `Field`, for games and a block of up to these sizes."""
    readings = min(participants, slots)
    return (
        np.empty((teams, _TEAM_WIDTH)),
        np.empty(5 * teams, np.int64),
        np.empty((participants, _PARTICIPANT_WIDTH)),
        np.empty((readings, slots + readings)),
    )


@step
def participant_at(field: Field, n: int) -> Participant:
    return _participant_at(field.participants, n, 0)


@step
def reading_at(field: Field, n: int) -> Reading:
    return _reading_at(field.participants, n, _READING)


@step
def placed(field: Field, place: int) -> Team:
    return team_at(field.teams, field.order[place], 0)


@step
def clip(x: float, limit: float) -> float:
    return min(max(x, -limit), limit)

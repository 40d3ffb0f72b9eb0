"""The working space for one game: a row for each team, and their finishing order."""

from typing import NamedTuple

import numpy as np

from ...compiling import step
from ..games import Floats, Ints
from .records import fields, record_reader


class Team:
    """Flags are 0 or 1. Each stage of a game fills in the next group."""

    # The line-up.
    mean: float  # of the performance
    variance: float
    noise: float  # the part of the variance that is not uncertainty about skills
    share: float  # weight of one player's skill in the performance
    size: float  # log of the number of players
    skill: float  # the players' average
    home: float
    # The result.
    rank: float
    score: float
    out: float  # nobody finished
    # The variable Z: how much worse the team does than the field's average.
    expected: float
    sd: float
    low: float  # Z was seen between these, which are equal at a point; in the end standardised
    high: float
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


team_at = record_reader(Team)
_TEAM_WIDTH = len(fields(Team))


class Field(NamedTuple):
    teams: Floats
    order: Ints  # teams by place, those who are out last; then room for a hash table
    size: int


def working_space(teams: int) -> tuple[Floats, Ints]:
    """The arrays of a `Field` for games of up to that many teams."""
    return np.empty((teams, _TEAM_WIDTH)), np.empty(5 * teams, np.int64)


@step
def placed(field: Field, place: int) -> Team:
    return team_at(field.teams, field.order[place], 0)


@step
def clip(x: float, limit: float) -> float:
    return min(max(x, -limit), limit)

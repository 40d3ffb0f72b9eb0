"""From the messages to each team's slope and curvature, treating equals fairly."""

import math

import numpy as np

from ....compiling import step
from .chain import differentiate
from .field import Field, Team, placed
from .parameters import Settings

_LEAST_STEP = 1e-9  # between the slopes of equals with different ranks
_ALIKE = 1.3  # the largest ratio of variances that is put down to earlier results alone
_MIXER = 0x2545F4914F6CDD1D


@step
def likelihood_gradients(p: Settings, field: Field, finishers: int) -> None:
    """Give each team the first two derivatives of the log likelihood in its mean performance."""
    # Places are measured from their own average, so n of them hold n - 1 pieces of evidence.
    freedom = 1.0 - 1.0 / finishers
    for place in range(field.size):
        team = placed(field, place)
        slope, curvature = differentiate(team)
        blame = 1.0 if place < finishers else p.dnf_blame
        per_mean = freedom / team.sd
        team.slope = blame * slope * per_mean
        team.curvature = blame * min(max(curvature, 0.0), 1.0) * per_mean * per_mean
    _order_equals(field, finishers)
    _centre(field, finishers)


@step
def _centre(field: Field, finishers: int) -> None:
    """Take the common part out of the slopes: a game cannot tell that everyone in it is better than
    was thought.

    In a field, a result also leaves its mark on a variance, so among equals those with larger ones
    tend to be those who are due to rise. Teams whose variances are much alike are therefore weighed
    by them, which keeps the sum of their skills, and a league of equals does not drift.
    """
    most = math.inf
    for place in range(field.size):
        team = placed(field, place)
        most = min(most, _ALIKE * (team.variance - team.noise))
    common = total = 0.0
    for place in range(field.size):
        team = placed(field, place)
        weight = min(team.variance - team.noise, most) if field.size > 2 and most > 0.0 else 1.0
        team.own_slope = team.slope
        common += weight * team.slope
        total += weight if place < finishers else 0.0
    for place in range(finishers):
        placed(field, place).slope -= common / total


@step
def _order_equals(field: Field, finishers: int) -> None:
    """Give tied equals the same slope, and a worse rank a lower one.

    The chain alone would not: tied teams have different neighbours, and a dire result can be put
    down to a mishap. A hash table after the order holds the latest place of each kind of team.
    """
    size = 4
    while size < 2 * finishers:
        size *= 2
    for slot in range(size):
        field.order[field.size + slot] = -1
    for place in range(finishers):
        team = placed(field, place)
        slot = _hash(team)
        while True:
            slot &= size - 1
            earlier = field.order[field.size + slot]
            if earlier < 0:
                break
            twin = placed(field, earlier)
            if twin.mean == team.mean and twin.variance == team.variance:
                if twin.rank == team.rank:
                    team.slope, team.curvature = twin.slope, twin.curvature
                else:
                    team.slope = min(team.slope, twin.slope - _LEAST_STEP)
                break
            slot += 1
        field.order[field.size + slot] = place


@step
def _hash(team: Team) -> int:
    mean = np.float64(team.mean + 0.0).view(np.int64)  # -0.0 + 0.0 is 0.0
    bits = mean + 3 * np.float64(team.variance).view(np.int64)
    return int((bits ^ (bits >> 32)) * _MIXER >> 32)

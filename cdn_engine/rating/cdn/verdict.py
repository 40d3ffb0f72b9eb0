"""From the messages to each team's slope and curvature, treating equals fairly."""

import numpy as np

from ...compiling import step
from .chain import differentiate
from .field import Field, Team, placed
from .parameters import Settings

_LEAST_STEP = 1e-9  # between the slopes of equals with different ranks
_MIXER = 0x2545F4914F6CDD1D


@step
def judge(p: Settings, field: Field, finishers: int, points: bool) -> None:
    # Places are measured from their own average, so n of them hold n - 1 pieces of evidence.
    freedom = 1.0 - 1.0 / finishers
    for place in range(field.size):
        team = placed(field, place)
        slope, curvature = differentiate(team, points and place < finishers)
        blame = 1.0 if place < finishers else p.dnf_blame
        per_mean = freedom / team.sd
        team.slope = blame * slope * per_mean
        team.curvature = blame * min(max(curvature, 0.0), 1.0) * per_mean * per_mean
    _order_equals(field, finishers)
    # A game cannot tell that everyone in it is better than was thought.
    common = 0.0
    for place in range(field.size):
        common += placed(field, place).slope
    common /= finishers
    for place in range(finishers):
        placed(field, place).slope -= common


@step
def _order_equals(field: Field, finishers: int) -> None:
    """Give tied equals one verdict, and a worse rank a worse one.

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

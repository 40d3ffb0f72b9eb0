"""The finishing order, which is the order of the chain."""

from ....compiling import step
from .field import Field, Team, placed, team_at


@step
def sort_by_rank(field: Field) -> int:
    """Put the teams in order, and return how many stand in the chain: those who finished.

    With fewer than two of those there is nothing to compare, and the ranks count as they are.
    """
    finishers, last = 0, field.size
    for n in range(field.size):
        if team_at(field.teams, n, 0).out:
            last -= 1
            field.order[last] = n
        else:
            field.order[finishers] = n
            finishers += 1
    if finishers < 2:
        finishers = field.size
        for n in range(field.size):
            team_at(field.teams, n, 0).out = 0.0
    _sort(field, finishers)
    return finishers


@step
def end_of_tie(field: Field, place: int, finishers: int) -> int:
    """The first place with a worse rank than this one."""
    end = place + 1
    while end < finishers and placed(field, end).rank == placed(field, place).rank:
        end += 1
    return end


@step
def _sort(field: Field, count: int) -> None:
    """Shell's sort, which allocates nothing and is an insertion sort for a small field."""
    order, gap = field.order, 1
    while gap * 16 < count:
        gap = 3 * gap + 1
    while gap:
        for start in range(gap, count):
            moving, place = order[start], start
            team = team_at(field.teams, moving, 0)
            while place >= gap and _before(team, placed(field, place - gap)):
                order[place] = order[place - gap]
                place -= gap
            order[place] = moving
        gap //= 3


@step
def _before(one: Team, other: Team) -> bool:
    """Within a tie the stronger comes first, so that names have no say."""
    if one.rank != other.rank:
        return one.rank < other.rank
    return one.mean > other.mean or (one.mean == other.mean and one.variance < other.variance)

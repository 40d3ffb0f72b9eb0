"""Plays a knockout bracket many times, each time with skills of its own."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..games import Floats, Ints
from .posterior import SkillPaths, performances

BYE = -1


def seeded(entrants: int) -> Ints:
    """Return the usual bracket for entrants who are numbered from the best. The first two can meet
    only in the final, the first four only from the semi-finals on, and the best get the byes."""
    slots = np.zeros(1, np.int64)
    while len(slots) < entrants:
        slots = np.column_stack([slots, 2 * len(slots) - 1 - slots]).ravel()
    return np.where(slots < entrants, slots, BYE)


def simulate_knockout(
    paths: SkillPaths,
    teams: list[Ints],
    forecast: Floats,
    slots: Ints,
    rng: np.random.Generator,
    *,
    day: float = math.nan,
    best_of: int = 1,
    decided: Mapping[tuple[int, int], int] | None = None,
) -> tuple[Floats, Floats]:
    """Return each team's chance of going out in each round, with a last column for the title, and
    the number of ties that it can expect to win. A drawn game is played again.

    Args:
        paths: The skills of all the teams' players.
        teams: The players of each team.
        forecast: Each team's row, as it would be alone on neutral ground.
        slots: Teams or `BYE`, as many as a power of two. Neighbours meet, and then their winners.
        day: When the games are played.
        best_of: The games of a tie; an odd number.
        decided: For a pair that has met already, how many games the first has won.
    """
    lead = np.zeros((len(teams) + 1,) * 2, np.int64)  # the last row and column are those of a bye
    for (a, b), games in (decided or {}).items():
        lead[a, b] = games
    alive = np.repeat(slots[:, np.newaxis], paths.count, axis=1)
    reached = [_shares(alive, len(teams))]
    wins: Floats = np.zeros(len(teams))
    at_first = None
    while len(alive) > 1:
        skill = paths.play(teams, day)
        first, second = alive[::2], alive[1::2]
        won, lost = lead[first, second], lead[second, first]
        for _ in range(best_of):
            is_open = np.maximum(won, lost) <= best_of // 2
            widened = paths.in_one_game(skill)
            # The forecast holds for the first round. What the skills drift later comes on top.
            at_first = np.mean(widened**2, axis=1) if at_first is None else at_first
            performance = performances(forecast, widened, at_first, rng)
            one, other = (np.take_along_axis(performance, side, 0) for side in (first, second))
            first_wins = np.where(one == other, rng.random(one.shape) < 0.5, one > other)
            won, lost = won + (is_open & first_wins), lost + (is_open & ~first_wins)
        is_tie = (first != BYE) & (second != BYE)
        alive = np.where(is_tie, np.where(won > lost, first, second), np.maximum(first, second))
        reached.append(_shares(alive, len(teams)))
        wins += _shares(np.where(is_tie, alive, BYE), len(teams))
    going_out: Floats = np.column_stack(reached)
    going_out[:, :-1] -= np.column_stack(reached[1:])
    return going_out, wins


def _shares(slots: Ints, teams: int) -> Floats:
    return np.asarray(np.bincount(slots[slots != BYE], minlength=teams) / slots.shape[1])


def place_ranges(slots: Sequence[int] | Ints) -> list[tuple[int, int]]:
    """Return the places that are shared by those who go out in each round, and then (1, 1)."""
    ranges, alive = [], np.asarray(slots) != BYE
    while len(alive) > 1:
        before, alive = int(alive.sum()), alive[::2] | alive[1::2]
        ranges.append((int(alive.sum()) + 1, before))
    return [*ranges, (1, 1)]

"""A pool's present: the time of its latest game, unless that date looks like a slip of the keys.

The wall clock is never read, so the same games always give the same present.
"""

import math

import numpy as np

from ..compiling import step
from .games import Floats

_PRESENT, _LONGEST_GAP, _DOUBTED_DAY, _DOUBTED_GAMES = range(4)
_USUAL_LEAP, _MOST_LEAP = 300.0, 1800.0  # days by which one game can move the present
_GAMES_TO_BELIEVE = 3


def new_clock(present: float = math.nan) -> Floats:
    return np.array([present, 0.0, 0.0, 0.0])


def present_of(clock: Floats) -> float:
    """Days since 1970, or NaN until a game has had a date."""
    return clock.item(_PRESENT)


@step
def advance(clock: Floats, day: float) -> float:
    """Move the present to a game's day, and return the day on which to rate the game.

    A date far from the present is believed only when three games in a row have one like it. Until
    then the present stays, and the game is rated as if the break had been at most twice the usual.
    """
    if math.isnan(day):
        return day
    leap = day - clock[_PRESENT]  # NaN for the first dated game, so no comparison holds
    usual = min(max(_USUAL_LEAP, 2.0 * clock[_LONGEST_GAP]), _MOST_LEAP)
    if abs(leap) > usual:
        agrees = abs(day - clock[_DOUBTED_DAY]) <= _MOST_LEAP
        clock[_DOUBTED_GAMES] = clock[_DOUBTED_GAMES] + 1.0 if agrees else 1.0
        clock[_DOUBTED_DAY] = day
        if clock[_DOUBTED_GAMES] < _GAMES_TO_BELIEVE:
            return min(day, float(clock[_PRESENT]) + 2.0 * usual)
    clock[_DOUBTED_GAMES] = 0.0
    if leap > clock[_LONGEST_GAP]:
        clock[_LONGEST_GAP] = leap
    if not -usual <= leap <= 0.0:  # a game that is only a little late does not turn it back
        clock[_PRESENT] = day
    return day

"""Scores of any size as multiples of what is usual, and whether they stop at a cap."""

from ....compiling import step
from .field import clip

MAX_SCORE = 1e150  # so that sums of scores stay finite
_MEMORY = 400.0  # games
_ABSURD = 30.0  # times more, or less, than is usual
_STRIKES = 5.0  # absurd games in a row, after which they are the new scale
_MOST_UNITS = 6.0
_CAP_MEMORY = 100.0  # games
_CAP_REPEATS = 0.55  # goals, which have no cap, repeat about a third of the time
STEADY_CAP = 0.9  # of repeats, where all games stop at one score
_TINY = 1e-300


class Scale:
    spread: float  # the usual distance of a score from the average of those it is compared with
    games: float
    strikes: float


class Cap:
    """Evidence that games stop when someone reaches a set score."""

    winning: float  # the latest winner's score
    repeats: float  # how often lately a winner's score was that of the winner before
    games: float
    lowest: float  # of all losers' scores
    second_lowest: float


@step
def is_capped(cap: Cap, best: float, worst: float) -> bool:
    """Learn from a game's best and worst scores. Return whether games are played to a cap, and the
    margin of this one was the largest that the cap allows."""
    if best == worst:
        cap.repeats *= 1.0 - 1.0 / _CAP_MEMORY
        return False
    if not cap.games:
        cap.lowest, cap.second_lowest, cap.repeats = worst, best, 0.5
    else:
        cap.repeats += ((best == cap.winning) - cap.repeats) / min(cap.games + 1.0, _CAP_MEMORY)
    if worst < cap.lowest:
        cap.lowest, cap.second_lowest = worst, cap.lowest
    elif cap.lowest < worst < cap.second_lowest:
        cap.second_lowest = worst
    cap.winning, cap.games = best, cap.games + 1.0
    return worst == cap.lowest and cap.repeats > _CAP_REPEATS


@step
def measure(scale: Scale, spread: float) -> float:
    """The unit for a game whose scores have this spread. Learns from it, unless it is absurd."""
    unit = scale.spread if scale.games else spread
    if spread > _TINY:
        if scale.games and unit < spread * _ABSURD and spread < unit * _ABSURD:
            scale.strikes = 0.0
            scale.games += 1.0
            scale.spread += (min(spread, 5.0 * unit) - unit) / min(scale.games, _MEMORY)
        else:
            scale.strikes += 1.0
            if scale.strikes >= min(scale.games, _STRIKES):
                scale.spread, scale.games, scale.strikes = spread, 1.0, 0.0
    return max(unit, _TINY)


@step
def saturated(lead: float, unit: float, saturation: float) -> float:
    """A lead in units, rising ever more slowly, and in the end not at all."""
    lead = clip(lead, _MOST_UNITS * unit)
    # A lead of 1.5 units keeps its size, so that saturation changes the shape and not the scale.
    return lead * (1.0 + 1.5 * saturation) / (unit + saturation * abs(lead))

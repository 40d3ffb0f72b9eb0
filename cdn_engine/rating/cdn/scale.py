"""Scores of any size as multiples of what is usual, in a way that absurd ones cannot spoil."""

from ...compiling import step
from .field import clip

MAX_SCORE = 1e150  # so that sums of scores stay finite
_MEMORY = 400.0  # games
_ABSURD = 30.0  # times more, or less, than is usual
_STRIKES = 5.0  # absurd games in a row, after which they are the new scale
_MOST_UNITS = 6.0
_TINY = 1e-300


class Scale:
    spread: float  # the usual distance of a score from the average of those it is compared with
    games: float
    strikes: float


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

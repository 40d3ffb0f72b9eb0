"""The form in which every model states a forecast, and the chances that follow for a pair.

A forecast is one row of four numbers for each team, which depends on that team and the game's
setting and not on its opponents. It grows with the teams, where pairs grow as their square. The
`pair_predictions` view applies `pair_chances` to the stored rows in SQL.
"""

import math
from typing import NamedTuple

from ..compiling import borrowing_kernel, inlined
from .games import Floats

MEAN = 0  # of the team's performance
VARIANCE = 1  # of the team's performance; positive
DRAW = 2  # chance of a draw against an equal, when neither has a mishap
MISHAP = 3  # chance of dropping out, to tie for last with all others who do
COLUMNS = ("mean", "variance", "draw", "mishap")

# Bounds the standardised gap, so that no chance rounds to exactly 0 or 1.
MAX_GAP = 7.0
# Draws grow rarer as exp(-DRAW_FALL gap^2): more slowly than the 0.5 of a Gaussian density, since
# the gap is that of games that were not drawn.
DRAW_FALL = 0.3


class Chances(NamedTuple):
    """One team's chances against another."""

    win: float
    draw: float
    loss: float


@inlined
def pair_chances(forecast: Floats, a: int, b: int) -> Chances:
    """Chances of the team in row `a` against the team in row `b`."""
    spread = math.sqrt(forecast[a, VARIANCE] + forecast[b, VARIANCE])
    gap = min(max((forecast[a, MEAN] - forecast[b, MEAN]) / spread, -MAX_GAP), MAX_GAP)
    level = 0.5 * (forecast[a, DRAW] + forecast[b, DRAW]) * math.exp(-DRAW_FALL * gap * gap)
    out_a, out_b = forecast[a, MISHAP], forecast[b, MISHAP]
    both_finish = (1.0 - out_a) * (1.0 - out_b)
    decided = both_finish * (1.0 - level)
    return Chances(
        decided * 0.5 * math.erfc(-gap / math.sqrt(2.0)) + (1.0 - out_a) * out_b,
        both_finish * level + out_a * out_b,
        decided * 0.5 * math.erfc(gap / math.sqrt(2.0)) + (1.0 - out_b) * out_a,
    )


@borrowing_kernel
def two_team_chances(forecast: Floats) -> tuple[float, float, float]:
    """`pair_chances` of the first two rows, as a plain tuple, which reaches Python sooner."""
    win, draw, loss = pair_chances(forecast, 0, 1)
    return win, draw, loss

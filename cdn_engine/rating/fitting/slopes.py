"""How each forecast moves with each parameter, by finite differences."""

import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ..games import Floats, Ints
from .objective import Objective

NUDGE = 0.02  # of a finite difference, in spreads
THREADED_WORK = 20_000
_SAMPLE = 10_000  # participants
_PAIRS_AT_ONCE = 2048


def linearise(
    objective: Objective, point: Floats, odds: Floats, active: Ints
) -> tuple[Floats, Floats]:
    """Return the gradient of the games' loss and their Fisher information, in the `active`
    coordinates. `odds` are the objective's at `point`."""
    active = _with_effect(objective, point, odds, active)
    first, second = objective.derivatives(odds)
    root = np.sqrt(second)
    gradient = np.zeros(len(point))
    slopes = np.zeros((len(active), len(odds)), np.float32)

    def differentiate(row: int) -> None:
        nudged = _nudged(objective, point, index := active[row])
        nudge = NUDGE if nudged[index] > point[index] else -NUDGE
        slope = (objective.log_odds(nudged) - odds) / nudge
        gradient[index] = np.sum(first * slope)
        slopes[row] = root * slope

    if objective.work < THREADED_WORK:
        for row in range(len(active)):
            differentiate(row)
    else:
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as threads:
            list(threads.map(differentiate, range(len(active))))
    information = np.zeros((len(point), len(point)))
    # einsum sums in one order, where BLAS would sum differently with each number of threads.
    for start in range(0, len(odds), _PAIRS_AT_ONCE):
        block = slopes[:, start : start + _PAIRS_AT_ONCE].astype(np.float64)
        information[np.ix_(active, active)] += np.einsum("ik,jk->ij", block, block)
    return gradient, information


def _with_effect(objective: Objective, point: Floats, odds: Floats, active: Ints) -> Ints:
    """Leave out the coordinates that change no bit, as those of teams do among duels. A few games
    suggest which they are, and one pass over all the games confirms it."""
    if len(objective.games.player) < 20 * _SAMPLE:
        return active
    sample = Objective(objective.model, objective.games.latest(_SAMPLE), objective.modes, 0)
    usual = sample.log_odds(point)
    idle = np.array([(sample.log_odds(_nudged(sample, point, n)) == usual).all() for n in active])
    if (
        idle.sum() > 1
        and (objective.log_odds(_nudged(objective, point, active[idle])) == odds).all()
    ):
        return np.asarray(active[~idle])
    return active


def _nudged(objective: Objective, point: Floats, which: Ints) -> Floats:
    nudged = point.copy()
    nudged[which] += np.where(point[which] + NUDGE <= objective.high[which], NUDGE, -NUDGE)
    return nudged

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


class Slopes:
    """The slopes of `odds`, which are the objective's at `point`, in the `active` coordinates.
    From them come the `gradient` of the games' loss, and their Fisher `information`."""

    def __init__(self, objective: Objective, point: Floats, odds: Floats, active: Ints) -> None:
        self._objective = objective
        self._active = active = _with_effect(objective, point, odds, active)
        first, second = objective.derivatives(odds)
        self._root = np.sqrt(second)
        self._slopes = np.zeros((len(active), len(odds)), np.float32)
        self.gradient = np.zeros(len(point))

        def differentiate(row: int) -> None:
            nudged = _nudged(objective, point, index := active[row])
            nudge = NUDGE if nudged[index] > point[index] else -NUDGE
            slope = (objective.log_odds(nudged) - odds) / nudge
            self.gradient[index] = np.sum(first * slope)
            self._slopes[row] = self._root * slope

        if objective.work < THREADED_WORK:
            for row in range(len(active)):
                differentiate(row)
        else:
            with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as threads:
                list(threads.map(differentiate, range(len(active))))
        self.information = np.zeros((len(point), len(point)))
        # einsum sums in one order, where BLAS would sum differently with each number of threads.
        for start in range(0, len(odds), _PAIRS_AT_ONCE):
            block = self._slopes[:, start : start + _PAIRS_AT_ONCE].astype(np.float64)
            self.information[np.ix_(active, active)] += np.einsum("ik,jk->ij", block, block)

    def gradient_at(self, odds: Floats) -> Floats:
        """Return the gradient at another point, which has these odds, if the slopes held there."""
        first, gradient = self._objective.derivatives(odds)[0], np.zeros(len(self.gradient))
        residuals = np.divide(first, self._root, out=np.zeros(len(first)), where=self._root > 0)
        gradient[self._active] = [np.sum(slopes * residuals) for slopes in self._slopes]
        return gradient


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

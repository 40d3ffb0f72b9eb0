"""The linear problem of hindsight: chains, tied together by Gaussian readings of their sums."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...compiling import kernel
from ..games import Floats, Ints
from .chains import Chains, about_level, drawn, factorise, solve

_MOST_STEPS = 500
_SAMPLE_TOLERANCE = 0.01


class Readings(NamedTuple):
    """Noisy measurements of weighted sums of nodes. Those of one group share an unknown offset, so
    only their differences count. Reading `r` has the nodes `start[r]:start[r + 1]`."""

    group_start: Ints
    start: Ints
    weight: Floats  # per node
    value: Floats
    precision: Floats  # 0 for one that is missing

    def sums(self, x: Floats) -> Floats:
        return np.add.reduceat(self.weight * x, self.start[:-1])

    def contrast(self) -> Floats:
        """Each reading's precision about its own sum, if all the other sums were known."""
        total = np.add.reduceat(self.precision, self.group_start[:-1])
        total = np.repeat(np.maximum(total, 1e-300), np.diff(self.group_start))
        return np.asarray(self.precision * (1.0 - self.precision / total))


@kernel
def add_slopes(readings: Readings, share: float, x: Floats, total: Floats, own: Floats) -> None:
    """Add the slope of the log likelihood at x to `total`, with the values scaled by `share`. Each
    reading's part of it is left in `own`."""
    start, weight = readings.start, readings.weight
    for group in range(len(readings.group_start) - 1):
        members = range(readings.group_start[group], readings.group_start[group + 1])
        offset = precision = 0.0
        for reading in members:
            miss = share * readings.value[reading]
            for node in range(start[reading], start[reading + 1]):
                miss -= weight[node] * x[node]
            own[reading] = miss
            offset += readings.precision[reading] * miss
            precision += readings.precision[reading]
        offset = offset / precision if precision else 0.0
        for reading in members:
            own[reading] = readings.precision[reading] * (own[reading] - offset)
            for node in range(start[reading], start[reading + 1]):
                total[node] += weight[node] * own[reading]


class Solution(NamedTuple):
    x: Floats
    pull: Floats  # K^-1 x, which lets a later search start from here


class System:
    """The posterior of the nodes, whose precision is K^-1 plus that of the readings."""

    def __init__(self, chains: Chains, readings: Sequence[Readings]) -> None:
        self._chains, self._readings = chains, readings
        self._diagonal = np.zeros(len(chains.player))
        for each in readings:
            self._diagonal += each.weight**2 * np.repeat(each.contrast(), np.diff(each.start))
        self._gains, self.local_variance = factorise(chains, self._diagonal)
        """Each node's variance if all other players' skills were known."""

    def mean(self, tolerance: float, start: Solution | None = None) -> Solution:
        return self._solve(
            self._readings, tolerance, start or Solution(*np.zeros((2, len(self._diagonal))))
        )

    def variance(self, samples: int, random: np.random.Generator, centred: bool = True) -> Floats:
        """Add to `local_variance` how much each node's mean moves with the other players' skills,
        over draws from the posterior. That is far less noisy than the variance of the draws. If
        `centred`, what all players have in common is left out."""
        total = np.zeros(len(self._diagonal))
        for _ in range(samples):
            prior = drawn(self._chains, random.standard_normal((len(total), 2)))
            perturbed = []
            for each in self._readings:
                noise = random.standard_normal(len(each.value)) / np.sqrt(
                    np.maximum(each.precision, 1e-300)
                )
                perturbed.append(each._replace(value=noise - each.sums(prior)))
            draw = (
                prior
                + self._solve(perturbed, _SAMPLE_TOLERANCE, Solution(*np.zeros((2, len(total))))).x
            )
            moved = self._preconditioned(
                self._diagonal * draw + self._slopes(self._readings, 0.0, draw)
            )
            total += (about_level(self._chains, moved) if centred else moved) ** 2
        return self.local_variance + total / samples

    def _solve(self, readings: Sequence[Readings], tolerance: float, start: Solution) -> Solution:
        """Conjugate gradients, with the chains as preconditioner, until the residual is `tolerance`
        in units of the nodes' sds. K^-1 is never applied: it follows from the preconditioner."""
        x, pull = start.x.copy(), start.pull.copy()
        residual = self._slopes(readings, 1.0, x) - pull
        direction, its_pull, before = np.zeros(len(x)), np.zeros(len(x)), math.inf
        for _ in range(_MOST_STEPS):
            step = self._preconditioned(residual)
            size = _turn(residual, step, self._diagonal, before, direction, its_pull)
            if size <= tolerance**2 * self._chains.players:
                break
            slopes = self._slopes(readings, 0.0, direction)
            _advance(size, direction, its_pull, slopes, x, pull, residual)
            before = size
        return Solution(x, pull)

    def _preconditioned(self, right: Floats) -> Floats:
        return solve(self._chains, self._diagonal, self._gains, right)

    @staticmethod
    def _slopes(readings: Sequence[Readings], share: float, x: Floats) -> Floats:
        total = np.zeros(len(x))
        for each in readings:
            add_slopes(each, share, x, total, np.empty(len(each.value)))
        return total


@kernel
def _turn(
    residual: Floats, step: Floats, diagonal: Floats, before: float, direction: Floats, pull: Floats
) -> float:
    """Make the next conjugate direction, and K^-1 times it. Return the size of the residual."""
    size = 0.0
    for node in range(len(step)):
        size += residual[node] * step[node]
    kept = size / before
    for node in range(len(step)):
        direction[node] = step[node] + kept * direction[node]
        pull[node] = residual[node] - diagonal[node] * step[node] + kept * pull[node]
    return size


@kernel
def _advance(
    size: float,
    direction: Floats,
    its_pull: Floats,
    slopes: Floats,
    x: Floats,
    pull: Floats,
    residual: Floats,
) -> None:
    """Go to the best point along a direction."""
    curvature = 0.0
    for node in range(len(x)):
        curvature += direction[node] * (its_pull[node] - slopes[node])
    length = size / curvature
    for node in range(len(x)):
        x[node] += length * direction[node]
        pull[node] += length * its_pull[node]
        residual[node] -= length * (its_pull[node] - slopes[node])

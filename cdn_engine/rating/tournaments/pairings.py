"""Chooses the duels whose results would tell the most about the order of the players.

The doubt in a table is the sum, over all pairs of players, of 2 p (1 - p), where p is the chance
that the first is the better: the number of pairs that two draws from the posterior would order
differently. With the skills' covariance C, a duel of a and b moves the means along
u = C (e_a - e_b), by a step whose variance is c. That moves a pair's p with the variance

    c w_ij (u_i - u_j)^2        w_ij = phi(z_ij)^2 / s_ij^2

to first order, where s is the sd of the pair's gap and z the gap in sds. The doubt is expected to
fall by twice the sum of these, which is 2 c u'L u for the Laplacian L of w. So one product, C L C,
scores every duel at once. After each choice, C shrinks by c u u', as it will on average.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr

from ..forecast import MEAN, VARIANCE
from ..games import Flags, Floats
from .posterior import Posterior

_LEAST_LUCK = 0.05  # as a share of the variance of a performance


class Pairing(NamedTuple):
    round: int  # from 1; nobody plays twice in a round
    a: int
    b: int
    gain: float  # the expected fall in the doubt, in pairs
    usual_gain: float  # that of a duel drawn by lot in its place


def best_pairings(
    posterior: Posterior, available: Flags, count: int, *, in_rounds: bool = True
) -> list[Pairing]:
    """Choose duels among the available players, one after another, each given those before it.
    The table is that of all the posterior's players."""
    rows, weight = posterior.solo_forecast(), posterior.weight(1)
    covariance = weight**2 * posterior.covariance()
    variance = rows[:, VARIANCE]
    luck = np.maximum(variance - posterior.doubt * covariance.diagonal(), _LEAST_LUCK * variance)
    return choose_pairings(rows[:, MEAN], covariance, luck, available, count, in_rounds=in_rounds)


def choose_pairings(
    mean: Floats,
    covariance: Floats,
    luck: Floats,
    available: Flags,
    count: int,
    *,
    in_rounds: bool = True,
) -> list[Pairing]:
    """Do the work of `best_pairings`. `luck` is the variance of each player's performance."""
    gaps, covariance = mean[:, np.newaxis] - mean, covariance.copy()
    spreads = _of_differences(covariance).clip(1e-12)
    weights = np.exp(-(gaps**2) / spreads) / (2.0 * math.pi * spreads)
    np.fill_diagonal(weights, 0.0)
    laplacian = np.diag(weights.sum(axis=1)) - weights
    product = covariance @ laplacian @ covariance
    allowed = np.triu(np.outer(available, available), 1)
    pairings, free, number = list[Pairing](), available.copy(), 1
    for _ in range(count if allowed.any() else 0):
        if free.sum() < 2:
            free, number = available.copy(), number + 1
        step = _step_variance(gaps, _of_differences(covariance) + luck[:, np.newaxis] + luck)
        gains = 2.0 * step * _of_differences(product).clip(0)
        best = np.where(allowed & np.outer(free, free), gains, -1.0).argmax()
        a, b = divmod(int(best), len(mean))
        pairings.append(Pairing(number, a, b, float(gains[a, b]), float(gains[allowed].mean())))
        free[[a, b]] = not in_rounds
        u, v, c = covariance[a] - covariance[b], product[a] - product[b], step[a, b]
        v -= 0.5 * c * (v[a] - v[b]) * u
        product -= c * (np.outer(u, v) + np.outer(v, u))
        covariance -= c * np.outer(u, u)
    return pairings


def _of_differences(matrix: Floats) -> Floats:
    """Return (e_i - e_j)' M (e_i - e_j) for every pair."""
    return np.asarray(matrix.diagonal()[:, np.newaxis] + matrix.diagonal() - 2.0 * matrix)


def _step_variance(gaps: Floats, variance: Floats) -> Floats:
    """Return the Fisher information of a win or a loss about the gap."""
    z = gaps / np.sqrt(variance)
    return np.asarray(np.exp(-z * z - log_ndtr(z) - log_ndtr(-z)) / (2.0 * math.pi * variance))

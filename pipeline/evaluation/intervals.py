"""Paired confidence intervals, by resampling blocks of consecutive games.

The pairs of one game share its teams' form, and neighbouring games share a model's mistakes about
their players. Resampling pairs, or even single games, would make the intervals too narrow.
"""

import math

import numpy as np
from scipy.special import stdtrit

from cdn_engine.rating.games import Floats

_LEVEL = 0.95
_RESAMPLES = 2000
MOST_BLOCKS = 400
_LEAST_BLOCKS = 10  # that hold anything, for an interval to be given


def block_count(games: int) -> int:
    """Blocks are as long as the cube root of the games, the usual rate for estimating a variance,
    or longer where that would make too many."""
    return min(math.ceil(games ** (2 / 3) - 1e-9), MOST_BLOCKS)


def margins(differences: Floats, counts: Floats, seed: int) -> Floats:
    """Half the width of the interval of each row's `sum(differences) / sum(counts)`, where a column
    is a block. NaN if too few blocks have a count."""
    differences, counts = differences[:, counts > 0], counts[counts > 0]
    blocks = len(counts)
    if blocks < _LEAST_BLOCKS:
        return np.full(len(differences), np.nan)
    drawn = np.random.default_rng(seed).integers(blocks, size=(_RESAMPLES, blocks))
    weights = counts[drawn].sum(axis=1)
    spreads = np.array([np.std(row[drawn].sum(axis=1) / weights) for row in differences])
    # Plain percentiles of the resamples cover too little where blocks are few.
    widening = stdtrit(blocks - 1, (1 + _LEVEL) / 2) * math.sqrt(blocks / (blocks - 1))
    return np.asarray(spreads * widening)

"""The standard normal distribution for kernels, from tables: several times faster than `erfc`."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ..compiling import step
from .games import Floats

EDGE = 12.0  # stands for infinity: the tail beyond it is below 1e-32
_NODES_PER_UNIT = 64
_DEGREE = 5
_TABLED_PARTS = 48


class Normal(NamedTuple):
    """The distribution at one point. Each number has a relative error below 1e-7."""

    density: float
    below: float
    above: float


def _tail_polynomials() -> Floats:
    """Taylor coefficients of 1 - Phi at each node, from its derivatives (-1)^k He_k-1 phi."""
    x = np.arange(EDGE * _NODES_PER_UNIT + 1) / _NODES_PER_UNIT
    columns = [np.array([0.5 * math.erfc(node / math.sqrt(2.0)) for node in x])]
    before, hermite = np.zeros(len(x)), np.exp(-0.5 * x * x) / math.sqrt(2.0 * math.pi)
    for k in range(1, _DEGREE + 1):
        columns.append((-1) ** k * hermite / math.factorial(k))
        before, hermite = hermite, x * hermite - (k - 1) * before
    return np.column_stack(columns)


def _small_quantiles() -> Floats:
    table, inverse = np.zeros((_TABLED_PARTS + 1, _TABLED_PARTS)), NormalDist().inv_cdf
    for parts in range(2, _TABLED_PARTS + 1):
        table[parts, 1:parts] = [inverse(part / parts) for part in range(1, parts)]
    return table


_TAIL = _tail_polynomials()
_QUANTILES = _small_quantiles()


@step
def at(x: float) -> Normal:
    """The density and both tails at x, or at the `EDGE` if x is beyond it."""
    size = abs(x) if abs(x) < EDGE else EDGE
    node = np.uint32(size * _NODES_PER_UNIT + 0.5)  # unsigned, so no index is checked for wrapping
    distance = size - node / _NODES_PER_UNIT
    slope = _TAIL[node, _DEGREE]
    tail = slope * distance + _TAIL[node, _DEGREE - 1]
    for k in range(2, _DEGREE + 1):
        slope = slope * distance + tail
        tail = tail * distance + _TAIL[node, _DEGREE - k]
    rest = 1.0 - tail
    return Normal(-slope, tail if x < 0.0 else rest, rest if x < 0.0 else tail)


@step
def mass(low: Normal, high: Normal) -> float:
    """The chance between two points, taken from the tail in which it does not cancel."""
    return low.above - high.above if low.above < 0.5 else high.below - low.below


@step
def quantile(part: int, parts: int) -> float:
    """The x with Phi(x) = part / parts, for 0 < part < parts."""
    if parts <= _TABLED_PARTS:
        return float(_QUANTILES[parts, part])
    tail = min(part, parts - part) / parts
    # Abramowitz and Stegun 26.2.22 is within 0.003, and each Halley step cubes the error.
    t = math.sqrt(-2.0 * math.log(tail))
    x = t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t))
    for _ in range(2):
        here = at(x)
        newton = (here.above - tail) / here.density
        x += newton / (1.0 - 0.5 * x * newton)
    return x if 2 * part > parts else -x

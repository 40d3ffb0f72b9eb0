"""DSP along the chain of h, between the ranks of teams in rising order.

Ranks are discrete, so a derivative is a finite difference. A message is the logs of two parts: its
value BELOW the observed levels, and its rise INSIDE them, which is lambda. Their sum is mu.
"""

import math

import numpy as np

from ....compiling import inlined, kernel
from ....network.normal import Span, log_rectangle
from ...games import Floats
from .parameters import Settings

BELOW = 0
INSIDE = 1


@kernel
def pass_along(p: Settings, levels: Floats, from_teams: Floats) -> Floats:
    """log(lambda / mu) of the message from each rank to its g_n, given those from each g_n.

    `levels[n]` holds the open lower end and the closed upper end of team n's rank.
    """
    teams = len(levels)
    h = np.empty((teams - 1, 2, 2))
    for n in range(teams - 1):
        for a in range(2):
            for b in range(2):
                left, right = _span(p, levels, n, a), _span(p, levels, n + 1, b)
                h[n, a, b] = log_rectangle(left, right, p.rho)
    rising, falling = np.zeros((teams, 2)), np.zeros((teams, 2))
    rising[0, INSIDE] = falling[-1, INSIDE] = -math.inf  # a leaf sends mu = 1 and lambda = 0
    for n in range(teams - 1):
        _send(h[n], _product(rising[n], from_teams[n]), rising[n + 1])
    for n in range(teams - 1, 0, -1):
        _send(h[n - 1].T, _product(falling[n], from_teams[n]), falling[n - 1])
    ratios = np.empty(teams)
    for n in range(teams):
        ratios[n] = _log_ratio(_product(rising[n], falling[n]))
    return ratios


@inlined
def _send(h: Floats, message: tuple[float, float], sent: Floats) -> None:
    """Equations 13 and 14, with the incoming message normalised so that its mu is 1."""
    for part in range(2):
        sent[part] = np.logaddexp(h[BELOW, part] + _log_ratio(message), h[INSIDE, part])


@inlined
def _log_ratio(message: tuple[float, float]) -> float:
    below, inside = message
    return inside - float(np.logaddexp(below, inside))


@inlined
def _product(f: Floats, g: Floats) -> tuple[float, float]:
    """Equations 11 and 12 for differences: D(fg) = f(low) Dg + g(high) Df."""
    high = np.logaddexp(g[BELOW], g[INSIDE])
    return f[BELOW] + g[BELOW], float(np.logaddexp(f[BELOW] + g[INSIDE], f[INSIDE] + high))


@inlined
def _span(p: Settings, levels: Floats, n: int, part: int) -> Span:
    """One part of team n's rank in deviations from the mean that h gives it, which is n + 1."""
    low, high = (levels[n, 0] - n - 1.0) / p.width, (levels[n, 1] - n - 1.0) / p.width
    if part == INSIDE:
        return Span(low, high, high - low)
    return Span(-math.inf, low, math.inf if low > -math.inf else 0.0)

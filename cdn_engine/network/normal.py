"""Log probabilities of the standard normal in one and two dimensions.

They keep their relative accuracy in far tails and on narrow intervals, where a difference of CDFs
has no digits left.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import kernel

LOG_ROOT_2PI = 0.5 * math.log(2.0 * math.pi)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
# What one panel of that rule integrates to rounding error: a bell, or a fall in the logarithm.
_PANEL_DEVIATIONS = 4.5
_PANEL_FALL = 16.0
_NEGLIGIBLE = 38.0  # a fall in the logarithm that leaves less than rounding error
_SATURATED = 8.0  # deviations past which the normal CDF is 1
_MAX_PANELS = 200


class Span(NamedTuple):
    """An interval. The width is kept apart since shifting the ends would round a narrow one."""

    low: float
    high: float
    width: float


@kernel
def standardised(span: Span, mean: float, sd: float) -> Span:
    return Span((span.low - mean) / sd, (span.high - mean) / sd, span.width / sd)


@kernel
def log_cdf(x: float) -> float:
    if x > 0.0:
        return math.log1p(-0.5 * math.erfc(x / math.sqrt(2.0)))
    if x > -36.0:
        return math.log(0.5 * math.erfc(-x / math.sqrt(2.0)))
    u = 1.0 / (x * x)  # the asymptotic series of Mills' ratio
    series = u * (-1.0 + u * (3.0 + u * (-15.0 + u * (105.0 - u * 945.0))))
    return -0.5 * x * x - math.log(-x) - LOG_ROOT_2PI + math.log1p(series)


@kernel
def log_interval(span: Span) -> float:
    """log P(low < Z <= high)."""
    low, high, width = span
    if not width > 0.0:
        return -math.inf
    if low + high > 0.0:
        low, high = -high, -low
    if low == -math.inf:
        return log_cdf(high)
    middle = 0.5 * (low + high)
    if width * (1.0 - middle) < 0.02:
        m, w = middle * middle, width * width
        series = w * (m - 1.0) / 24.0 + w * w * (m * m - 6.0 * m + 3.0) / 1920.0
        return math.log(width) - 0.5 * m - LOG_ROOT_2PI + math.log1p(series)
    upper = log_cdf(high)
    if upper == -math.inf:
        return upper
    # The second bound holds always, and decides where the two logarithms round to one number.
    return upper + math.log(-math.expm1(min(log_cdf(low) - upper, 0.999 * width * middle)))


@kernel
def log_rectangle(x: Span, y: Span, rho: float) -> float:
    """log P(X in x, Y in y) at correlation `rho`: the integral over x of phi(t) P(Y in y | t)."""
    if not (x.width > 0.0 and y.width > 0.0):
        return -math.inf
    peak = _clip(rho * _clip(0.0, y), x)
    top = _log_slice(peak, y, rho)
    if top == -math.inf:
        return top
    left = x.width if peak == x.high else peak - x.low
    right = x.width - left if x.width < math.inf else x.high - peak
    area = _area(peak, -1.0, left, y, rho, top) + _area(peak, 1.0, right, y, rho, top)
    return top + math.log(area) - LOG_ROOT_2PI


@kernel
def _clip(t: float, span: Span) -> float:
    return min(max(t, span.low), span.high)


@kernel
def _log_slice(t: float, y: Span, rho: float) -> float:
    sd = math.sqrt((1.0 - rho) * (1.0 + rho))
    return -0.5 * t * t + log_interval(standardised(y, rho * t, sd))


@kernel
def _area(peak: float, direction: float, length: float, y: Span, rho: float, top: float) -> float:
    """The integral of exp(slice - top) from the peak outward. The slice is concave, so once it is
    negligible it stays so."""
    area = done = 0.0
    for _ in range(_MAX_PANELS):
        if done >= length:
            break
        start = peak + direction * done
        step = min(_panel(start, direction, y, rho), length - done)
        height = 0.0
        for i in range(len(_NODES)):
            t = start + direction * step * 0.5 * (1.0 + _NODES[i])
            height = min(_log_slice(t, y, rho) - top, _NEGLIGIBLE)
            area += 0.5 * step * _WEIGHTS[i] * math.exp(height)
        if height < -_NEGLIGIBLE:
            break
        done += step
    return area


@kernel
def _panel(start: float, direction: float, y: Span, rho: float) -> float:
    """A step short enough for the slope here, and for the edges of `y` if it comes near one."""
    sd = math.sqrt((1.0 - rho) * (1.0 + rho))
    slope = start + rho * (rho * start - _clip(rho * start, y)) / (sd * sd)
    step = min(_PANEL_DEVIATIONS, _PANEL_FALL / abs(slope))
    while step > _PANEL_DEVIATIONS * sd:
        here, there = rho * start, rho * (start + direction * step)
        if min(min(here, there) - y.low, y.high - max(here, there)) > _SATURATED * sd:
            break
        step = max(0.5 * step, _PANEL_DEVIATIONS * sd)
    return step

"""The standard normal distribution, compiled and safe in the tails."""

import math

from ..compiling import inlined

_ROOT_TWO_PI = math.sqrt(2.0 * math.pi)


@inlined
def pdf(x: float) -> float:
    return math.exp(-0.5 * x * x) / _ROOT_TWO_PI


@inlined
def mills_ratio(x: float) -> float:
    """(1 - Phi(x)) / phi(x) for x >= 0, which stays near 1 / x where both underflow."""
    if x < 30.0:
        return 0.5 * math.erfc(x / math.sqrt(2.0)) / pdf(x)
    r = 1.0 / (x * x)
    return (1.0 - r * (1.0 - 3.0 * r * (1.0 - 5.0 * r * (1.0 - 7.0 * r)))) / x


@inlined
def cdf(x: float) -> float:
    """Phi(x), with a small relative error however far x is below zero."""
    return 0.5 * math.erfc(-x / math.sqrt(2.0))


@inlined
def log_cdf(x: float) -> float:
    """log Phi(x), finite where Phi(x) underflows."""
    if x > 0.0:
        return math.log1p(-cdf(-x))
    return math.log(mills_ratio(-x) / _ROOT_TWO_PI) - 0.5 * x * x


@inlined
def quantile(p: float) -> float:
    """The x with Phi(x) = p, for 0 < p < 1."""
    tail = min(p, 1.0 - p)
    # Abramowitz and Stegun 26.2.22 is within 0.003, and each Halley step cubes the error.
    t = math.sqrt(-2.0 * math.log(tail))
    x = t - (2.30753 + 0.27061 * t) / (1.0 + t * (0.99229 + 0.04481 * t))
    for _ in range(2):
        step = mills_ratio(abs(x)) - tail / pdf(x) if x >= 0.0 else (cdf(-x) - tail) / pdf(x)
        x += step / (1.0 - 0.5 * x * step)
    return 0.0 if p == 0.5 else math.copysign(x, p - 0.5)

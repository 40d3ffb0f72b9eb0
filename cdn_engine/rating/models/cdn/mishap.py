"""The factor h between neighbours in rank: a bivariate Gaussian CDF of their standardised Z.

A product of CDFs is the CDF of a maximum, so a team does as badly as the worst of its own form and
of the mishaps that it may share with its neighbours. h is summed as the tetrachoric series

    Phi(x) Phi(y) + sum over k >= 0 of rho^(k+1) / (k+1)! * u_k(x) u_k(y),  u_k = He_k phi,

whose terms are products, so that derivatives and differences are taken one variable at a time.
"""

import math
from typing import NamedTuple

from ....compiling import step
from ... import normal
from .field import Team
from .observation import MOST_SURPRISE
from .parameters import Settings


class _Term(NamedTuple):
    """u_k at the low end of a team's observation and its rise there, and the same for u_k-1."""

    low: float
    rise: float
    low_before: float
    rise_before: float


def terms_needed(rho: float) -> int:
    """For an error in h below 1e-6."""
    return math.ceil(math.log(1e-4) / math.log(rho)) if rho > 0.0 else 0


def worst_surprise(offset: float, width: float) -> float:
    """The Z past which a worse score is so surely a mishap that it would cost a team less."""
    before = -math.inf
    for tenths in range(int(10 * MOST_SURPRISE) + 1):
        z = tenths / 10
        mishaps = 2.0 * _reverse_hazard((z + offset) / width) / width
        own = _reverse_hazard(z)
        cost = own * (z - mishaps) / (own + mishaps)
        if cost < before + 0.02:
            return z - 0.1
        before = cost
    return MOST_SURPRISE


def _reverse_hazard(x: float) -> float:
    return math.sqrt(2.0 / math.pi) * math.exp(-0.5 * x * x) / math.erfc(-x / math.sqrt(2.0))


@step
def set_margin(p: Settings, team: Team) -> None:
    """h with its other variable at infinity, and that margin's density."""
    low, high, rise = _ends(p, team)
    at_low = normal.at(low)
    team.h_low, team.h_density_low = at_low.below, at_low.density
    if team.point:
        team.h_rise = at_low.density * rise
        team.h_density_rise = -low * team.h_rise
    else:
        at_high = normal.at(high)
        team.h_rise = normal.mass(at_low, at_high)
        team.h_density_rise = at_high.density - at_low.density


@step
def set_link(p: Settings, this: Team, after: Team) -> None:
    x_ends, y_ends = _ends(p, this), _ends(p, after)
    x = _Term(this.h_density_low, this.h_density_rise, 0.0, 0.0)
    y = _Term(after.h_density_low, after.h_density_rise, 0.0, 0.0)
    value, in_this = this.h_low * after.h_low, this.h_rise * after.h_low
    in_next, in_both = this.h_low * after.h_rise, this.h_rise * after.h_rise
    weight, k = 1.0, 0.0
    while k < p.h_terms:
        weight *= p.h_rho / (k + 1.0)
        low, rise = weight * x.low, weight * x.rise
        value += low * y.low
        in_this += rise * y.low
        in_next += low * y.rise
        in_both += rise * y.rise
        x, y = _next_term(x, x_ends, k), _next_term(y, y_ends, k)
        k += 1.0
    this.link, this.link_this = max(value, 0.0), max(in_this, 0.0)
    this.link_next, this.link_both = max(in_next, 0.0), max(in_both, 0.0)


@step
def _ends(p: Settings, team: Team) -> tuple[float, float, float]:
    """h's argument at both ends of the observation, and its rise."""
    per_width = 1.0 / p.h_width
    low, high = (team.low + p.h_offset) * per_width, (team.high + p.h_offset) * per_width
    return low, high, per_width if team.point else high - low


@step
def _next_term(u: _Term, ends: tuple[float, float, float], k: float) -> _Term:
    """u_k+1 = x u_k - k u_k-1, and its rise by the product rule."""
    low, high, rise = ends
    return _Term(
        low * u.low - k * u.low_before,
        high * u.rise + (rise * u.low - k * u.rise_before),
        u.low,
        u.rise,
    )

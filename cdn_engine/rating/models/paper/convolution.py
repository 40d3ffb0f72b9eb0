"""The sum over subsets of equation 13 for g_n, as a convolution.

All is in units of sigma, about mu. Each player is a measure on their latent score u: a point mass
phi(x) at their score x, plus the density (lambda / mu) phi(u) below it. The sum of the players,
plus noise, is then integrated over an interval between cutpoints.

The published settings put that interval hundreds of deviations away. So every measure is first
multiplied by exp(tilt * u), which commutes with convolution and brings the interval to the centre.
"""

import math
from typing import NamedTuple, cast

import numpy as np

from ....compiling import inlined, kernel
from ....network.normal import LOG_ROOT_2PI, Span, log_cdf, log_interval
from ...games import Floats

NOBODY = cast(int, np.int64(-1))  # a plain int would make numba compile each callee twice

_REACH = 7.0  # deviations that a lattice covers
_FAR = 40.0  # deviations past which a point mass is left out, or is all that is left
_NEGLIGIBLE = 1e-13
_STEPS_PER_DEVIATION = 4.0
_FINEST_STEP = 1.0 / 32.0


class Team(NamedTuple):
    score: Floats  # infinite if it is not known, which marginalises it
    log_slope: Floats  # log(lambda / mu) of each player's message
    noise: float


class Lattice(NamedTuple):
    """A tilted measure: exp(log_mass) * weights[i] at top - i * step."""

    weights: Floats
    top: float
    log_mass: float


@kernel
def log_chance(team: Team, low: float, high: float) -> float:
    """The measure of low < sum + noise <= high: one part of the message to the team's rank."""
    tilt = _find_tilt(team, NOBODY, low, high)
    return float(_log_likelihood(team, NOBODY, Span(low, high, high - low), tilt)[0])


@kernel
def log_density(team: Team, player: int, low: float, high: float, grid: Floats) -> Floats:
    """The same with one player's latent score at each point of `grid`: one part of lambda in the
    message to that player."""
    span, result = Span(low, high, high - low), np.empty(len(grid))
    if len(team.score) == 1:
        for i in range(len(grid)):
            result[i] = _log_inside(span, grid[i], team.noise)
    else:
        tilt, step = _find_tilt(team, player, low, high), _step(team)
        known = _log_likelihood(team, player, span, tilt)
        for i in range(len(grid)):
            result[i] = _interpolate(known, len(known) // 2 - (grid[i] - tilt) / step)
    for i in range(len(grid)):
        result[i] -= 0.5 * grid[i] * grid[i]
    return result


@kernel
def _log_likelihood(team: Team, player: int, span: Span, tilt: float) -> Floats:
    """At a lattice of falling values of the player's score, about the tilt. NOBODY scores 0."""
    step = _step(team)
    half = 0 if player == NOBODY else int(_REACH / step)
    others = _sum_of_others(team, player, tilt, step)
    own_top = 0.0 if player == NOBODY else tilt + half * step
    inside = np.empty(len(others.weights) + 2 * half)
    for i in range(len(inside)):
        inside[i] = _log_inside(span, own_top + others.top - i * step, team.noise) + tilt * i * step
    peak = _largest(inside)
    for i in range(len(inside)):
        inside[i] = math.exp(inside[i] - peak)
    result = np.zeros(2 * half + 1)
    for i in range(len(others.weights)):
        _add_scaled(result, inside[i:], others.weights[i])
    for i in range(len(result)):
        untilt = others.log_mass - tilt * (others.top + i * step)
        result[i] = math.log(max(result[i], 1e-300)) + peak + untilt
    return result


@kernel
def _sum_of_others(team: Team, player: int, tilt: float, step: float) -> Lattice:
    weights, top, log_mass = np.ones(1), 0.0, 0.0
    for other in range(len(team.score)):
        if other == player:
            continue
        one = _lattice(team.score[other], team.log_slope[other], tilt, step)
        summed = np.zeros(len(weights) + len(one.weights) - 1)
        for i in range(len(one.weights)):
            _add_scaled(summed[i : i + len(weights)], weights, one.weights[i])
        start, stop = 0, len(summed)
        while summed[start] < _NEGLIGIBLE and start < stop - 1:
            start += 1
        while summed[stop - 1] < _NEGLIGIBLE and start < stop - 1:
            stop -= 1
        weights, top = summed[start:stop], top + one.top - start * step
        log_mass += one.log_mass
    return Lattice(weights, top, log_mass)


@kernel
def _lattice(score: float, log_slope: float, tilt: float, step: float) -> Lattice:
    """One player. The lattice hangs from the score, so that the point mass lies on a node."""
    edge = score - tilt
    log_mass, spread = _split(edge, log_slope)
    log_mass += 0.5 * tilt * tilt
    if spread < _NEGLIGIBLE or (edge > _FAR and spread < 0.5):
        return Lattice(np.ones(1), score, log_mass)
    if edge > _FAR or (edge > _REACH and spread > 1.0 - _NEGLIGIBLE):
        edge, spread, score = _REACH, 1.0, tilt + _REACH
    weights = np.empty(2 + int((edge + math.hypot(min(edge, 0.0), _REACH)) / step))
    log_below = log_cdf(edge) + LOG_ROOT_2PI
    mass = depth = 0.0
    for i in range(2, len(weights)):
        weights[i] = step * math.exp(-0.5 * (edge - i * step) ** 2 - log_below)
        mass, depth = mass + weights[i], depth + i * weights[i]
    # The two nodes at the edge make the mass and the mean exact, however steep the density is.
    weights[1] = max(_mean_depth(edge) / step - depth, 0.0)
    weights[0] = max(1.0 - mass - weights[1], 0.0)
    for i in range(len(weights)):
        weights[i] *= spread
    weights[0] += 1.0 - spread
    return Lattice(weights, score, log_mass)


@kernel
def _split(edge: float, log_slope: float) -> tuple[float, float]:
    """The log of a player's whole mass, and the share of it that is spread below the score."""
    point, below = -0.5 * edge * edge - LOG_ROOT_2PI, log_slope + log_cdf(edge)
    total = float(np.logaddexp(point, below))
    return total, math.exp(below - total)


@kernel
def _mean_depth(edge: float) -> float:
    """E[edge - Z | Z <= edge] for a standard normal."""
    if edge < -30.0:
        return -1.0 / (edge + 2.0 / (edge + 3.0 / edge))
    return edge + math.exp(-0.5 * edge * edge - LOG_ROOT_2PI - log_cdf(edge))


@kernel
def _find_tilt(team: Team, player: int, low: float, high: float) -> float:
    """A tilt that puts the mean within half a deviation of the interval, by bisection."""
    variance = team.noise**2 + (player != NOBODY)
    mean = _tilted_mean(team, player, 0.0)
    target = min(max(mean, low), high)
    # The mean rises at least as fast as that variance, which bounds the tilt.
    far = (target - mean) / variance
    least, most, tilt = min(far, 0.0), max(far, 0.0), 0.0
    for _ in range(80):
        if abs(mean - target) < 0.5 * math.sqrt(variance):
            break
        tilt = 0.5 * (least + most)
        mean = _tilted_mean(team, player, tilt) + tilt * variance
        least, most = (tilt, most) if mean < target else (least, tilt)
    return tilt


@kernel
def _tilted_mean(team: Team, player: int, tilt: float) -> float:
    mean = 0.0
    for other in range(len(team.score)):
        if other != player:
            edge = team.score[other] - tilt
            spread = _split(edge, team.log_slope[other])[1]
            mean += tilt if edge > _FAR else team.score[other] - spread * _mean_depth(edge)
    return mean


@inlined
def _step(team: Team) -> float:
    return max(min(team.noise, 1.0) / _STEPS_PER_DEVIATION, _FINEST_STEP)


@inlined
def _log_inside(span: Span, total: float, noise: float) -> float:
    low, high = (span.low - total) / noise, (span.high - total) / noise
    return log_interval(Span(low, high, span.width / noise))


@inlined
def _interpolate(values: Floats, position: float) -> float:
    """By parabolas, whose bulge is bounded in case of a cliff, and by a line past either end."""
    i = int(min(max(position, 1.0), len(values) - 3.0))
    share = position - i
    line = values[i] + share * (values[i + 1] - values[i])
    if not 0.0 < share < 1.0:
        return float(line)
    bend = 0.25 * (values[i] + values[i + 1] - values[i - 1] - values[i + 2])
    return float(line + share * (1.0 - share) * min(max(bend, -0.25), 0.25))


@inlined
def _add_scaled(total: Floats, values: Floats, scale: float) -> None:
    for i in range(len(total)):
        total[i] += scale * values[i]


@inlined
def _largest(values: Floats) -> float:
    largest = -math.inf
    for value in values:
        largest = max(largest, value)
    return largest

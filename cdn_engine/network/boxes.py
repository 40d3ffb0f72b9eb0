"""Log probabilities of boxes under a standard normal of three or more dimensions.

Genz's separation of variables (1992) turns a box into a smooth integral, Botev's tilt (2017) keeps
it smooth in the tails, and a fixed rule evaluates it: a Gauss-Hermite product while that is small,
and Sobol's net in more dimensions. Nothing is random.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtri, ndtri_exp, roots_hermitenorm

from ..compiling import kernel
from .arrays import Floats, Ints
from .normal import LOG_ROOT_2PI, Span, log_interval

_ORDERS = (12, 18, 27, 40, 60, 90, 135, 200, 300, 450)
_MAX_NODES = 400_000
_NET_POINTS = 2**17
_TOLERANCE = 1e-10
_NEWTON_STEPS = 30


class _Rule(NamedTuple):
    nodes: Floats
    log_weights: Floats


class _Boxes(NamedTuple):
    """For independent normals z: low[k] < z[k] + pull[k] . z <= high[k], one box a row."""

    low: Floats
    high: Floats
    width: Floats
    pull: Floats  # strictly lower triangular

    def rows(self, chosen: Ints) -> "_Boxes":
        return _Boxes(*(array[chosen] for array in self))


def log_boxes(spans: Floats, correlation: Floats) -> Floats:
    """Each row's log probability. `spans[row, variable]` holds low, high and width."""
    boxes = _separated(spans, correlation)
    count, dimensions = boxes.low.shape
    orders = [order for order in _ORDERS if order ** (dimensions - 1) <= _MAX_NODES]
    result = np.full(count, np.inf)
    pending = np.arange(count)
    with np.errstate(all="ignore"):
        tilt = _tilt(boxes)
        if not orders:
            for row in pending[:, None]:
                result[row] = _integrate(boxes.rows(row), tilt[row], _net(dimensions))
        for order in orders:
            before = result[pending]
            batch = _MAX_NODES // order ** (dimensions - 1)
            for rows in np.split(pending, range(batch, len(pending), batch)):
                result[rows] = _integrate(boxes.rows(rows), tilt[rows], [_rule(order)] * dimensions)
            pending = pending[np.abs(result[pending] - before) > _TOLERANCE]
            if not len(pending):
                break
    return np.where(np.isnan(result), -np.inf, result)


def _separated(spans: Floats, correlation: Floats) -> _Boxes:
    """The tightest variable goes first, which leaves the later ones the least to vary."""
    order = np.argsort(_log_intervals(*spans.transpose(2, 0, 1)), axis=1, kind="stable")
    rows = np.arange(len(spans))[:, None]
    root = np.linalg.cholesky(correlation[rows[..., None], order[:, :, None], order[:, None, :]])
    sd = np.diagonal(root, axis1=1, axis2=2)[..., None]
    low, high, width = (spans[rows, order] / sd).transpose(2, 0, 1)
    return _Boxes(low, high, width, np.tril(root / sd, -1))


def _tilt(boxes: _Boxes) -> Floats:
    """Means for z that make the integrand flattest: Botev's saddle point, by Newton's method."""
    count, dimensions = boxes.low.shape
    eye, pull, push = np.eye(dimensions), boxes.pull, boxes.pull.mT
    point, tilt = np.zeros((2, count, dimensions))
    for _ in range(_NEWTON_STEPS):
        mean, variance = _truncated_moments(boxes, np.matvec(pull, point) + tilt)
        error = np.hstack([tilt + mean - point, np.matvec(push, mean) - tilt])
        error[~np.isfinite(error).all(axis=1)] = 0.0
        if np.abs(error).max() < 1e-6:
            break
        slope = (variance - 1.0)[..., None] * eye
        jacobian = np.block(
            [[slope @ pull - eye, eye + slope], [push @ slope @ pull, push @ slope - eye]]
        )
        step = np.linalg.solve(jacobian, error[..., None])[..., 0]
        point, tilt = point - step[:, :dimensions], tilt - step[:, dimensions:]
    return np.asarray(tilt)


def _truncated_moments(boxes: _Boxes, shift: Floats) -> tuple[Floats, Floats]:
    low, high = boxes.low - shift, boxes.high - shift
    log_mass = _log_intervals(low, high, boxes.width) + LOG_ROOT_2PI
    at_low, at_high = np.exp(-0.5 * low**2 - log_mass), np.exp(-0.5 * high**2 - log_mass)
    mean = np.clip(at_low - at_high, low, high)
    variance = 1.0 + np.nan_to_num(low * at_low) - np.nan_to_num(high * at_high) - mean**2
    return mean, np.fmax(np.fmin(np.fmin(variance, boxes.width**2 / 12.0), 1.0), 1e-9)


def _integrate(boxes: _Boxes, tilt: Floats, rules: list[_Rule]) -> Floats:
    """Each variable in turn carries every path on to its rule's nodes inside its interval."""
    count, dimensions = boxes.low.shape
    total = np.zeros((count, 1))
    shifts = np.zeros((count, dimensions, 1))
    for k in range(dimensions):
        mean = tilt[:, k, None]
        low = boxes.low[:, k, None] - shifts[:, 0] - mean
        high = boxes.high[:, k, None] - shifts[:, 0] - mean
        log_mass = _log_intervals(low, high, boxes.width[:, k, None])
        total = total + log_mass
        if k == dimensions - 1:
            break
        nodes, log_weights = rules[k]
        z = mean[..., None] + _quantiles(low, high, log_mass, nodes)
        untilt = mean[..., None] * (0.5 * mean[..., None] - z)
        total = (total[..., None] + log_weights + untilt).reshape(count, -1)
        shifts = shifts[:, 1:, :, None] + boxes.pull[:, k + 1 :, k, None, None] * z[:, None]
        shifts = shifts.reshape(count, dimensions - k - 1, -1)
    return np.asarray(logsumexp(total, axis=1))


def _quantiles(low: Floats, high: Floats, log_mass: Floats, nodes: Floats) -> Floats:
    """The truncated normal's quantiles at the levels Phi(nodes), each from its nearer tail."""
    below = np.logaddexp(log_ndtr(low)[..., None], log_mass[..., None] + log_ndtr(nodes))
    above = np.logaddexp(log_ndtr(-high)[..., None], log_mass[..., None] + log_ndtr(-nodes))
    return np.asarray(np.where(below < above, 1.0, -1.0) * ndtri_exp(np.minimum(below, above)))


@cache
def _rule(order: int) -> _Rule:
    nodes, weights = roots_hermitenorm(order)
    kept = weights > 1e-22
    return _Rule(nodes[kept], np.log(weights[kept]) - LOG_ROOT_2PI)


@lru_cache(maxsize=2)
def _net(dimensions: int) -> list[_Rule]:
    """The first variable opens a path for each point, and each later one gives a path one node."""
    from scipy.stats.qmc import Sobol

    nodes = ndtri(Sobol(dimensions - 1, scramble=False).random(_NET_POINTS) + 0.5 / _NET_POINTS)
    first = _Rule(nodes[:, 0], -np.log([_NET_POINTS]))
    return [first, *(_Rule(column[:, None], np.zeros(1)) for column in nodes.T[1:])]


def _log_intervals(low: Floats, high: Floats, width: Floats) -> Floats:
    result = np.empty(low.shape)
    _fill_intervals(
        low.flatten(), high.flatten(), np.broadcast_to(width, low.shape).flatten(), result.ravel()
    )
    return result


@kernel
def _fill_intervals(low: Floats, high: Floats, width: Floats, result: Floats) -> None:
    for i in range(len(result)):
        result[i] = log_interval(Span(low[i], high[i], width[i]))

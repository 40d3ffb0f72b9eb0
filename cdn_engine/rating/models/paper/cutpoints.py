"""Cutpoints by ordinal regression of teams' places on their scores (McCullagh, 1980)."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
from scipy.optimize import minimize

from ....compiling import kernel
from ....network.normal import LOG_ROOT_2PI, Span, log_interval
from ...games import Floats, Games, Ints
from ...model import Model
from .parameters import MAX_LEVELS, cutpoint_name
from .places import places_of

M = TypeVar("M", bound=Model)

_MAX_TEAMS = 200_000  # the latest of a mode
# Of one made-up team at each level, which keeps cutpoints finite and apart where games are few.
_PRIOR_WEIGHT = 1e-3


def with_cutpoints(model: M, games: Games, modes: Sequence[str]) -> M:
    """Return the model with each mode's cutpoints regressed on games that have own scores."""
    cutpoints = fit_cutpoints(games, modes, model.params["noise"])
    return type(model)({p.name: model.params[p.name] for p in model.parameters} | cutpoints)


def fit_cutpoints(games: Games, modes: Sequence[str], noise: float) -> dict[str, float]:
    """Each mode's cutpoints, as parameters. Teams with a score unknown take no part."""
    totals = np.add.reduceat(games.score, games.participant_start[:-1])
    sizes = np.diff(games.team_start)
    places = places_of(games)
    rows = np.column_stack([totals[places.order], places.behind, places.through])
    usable = np.repeat(sizes <= MAX_LEVELS, sizes) & ~np.isnan(rows[:, 0])
    mode, size = np.repeat(games.mode, sizes), np.repeat(sizes, sizes)
    params = {}
    for code in np.unique(mode[usable]):
        teams = np.flatnonzero(usable & (mode == code))[-_MAX_TEAMS:]
        for level, cut in enumerate(regress(rows[teams], int(size[teams].max()), noise), 1):
            params[cutpoint_name(level, modes[code])] = float(cut)
    return params


def regress(rows: Floats, levels: int, noise: float) -> Floats:
    """The theta of greatest likelihood for P(theta[a] < score + noise <= theta[b]), over rows of
    (score, a, b), where theta[0] and theta[levels] are infinite and are not returned."""
    centre, unit = rows[:, 0].mean(), np.hypot(rows[:, 0].std(), noise)
    rows, weights = np.unique(rows, axis=0, return_counts=True)
    prior = np.column_stack([np.full(levels, centre), np.arange(levels), np.arange(levels) + 1])
    rows, weights = np.vstack([rows, prior]), np.append(weights, np.full(levels, _PRIOR_WEIGHT))
    score, ends = (rows[:, 0] - centre) / unit, rows[:, 1:].astype(np.int64)
    weights = weights * (noise / unit) ** 2 / weights.sum()

    def theta(point: Floats) -> Floats:
        return np.cumsum(np.append(point[0], np.exp(point[1:])))

    def loss(point: Floats) -> tuple[float, Floats]:
        slope, cuts = np.zeros(levels + 1), np.r_[-np.inf, theta(point), np.inf]
        value = _log_likelihood(cuts, score, ends, weights, noise / unit, slope)
        return -value, -np.cumsum(slope[-2:0:-1])[::-1] * np.append(1.0, np.exp(point[1:]))

    start = np.append(2.0 / levels - 1.0, np.full(levels - 2, np.log(2.0 / levels)))
    bounds = [(-50.0, 50.0)] + [(-16.0, 4.0)] * (levels - 2)
    options = {"ftol": 1e-14, "gtol": 1e-9, "maxiter": 500}
    found = minimize(loss, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return np.asarray(centre + unit * theta(found.x))


@kernel
def _log_likelihood(
    theta: Floats, score: Floats, ends: Ints, weights: Floats, noise: float, slope: Floats
) -> float:
    total = 0.0
    for row in range(len(score)):
        a, b = ends[row, 0], ends[row, 1]
        low, high = (theta[a] - score[row]) / noise, (theta[b] - score[row]) / noise
        log_mass = log_interval(Span(low, high, (theta[b] - theta[a]) / noise))
        total += weights[row] * log_mass
        slope[a] -= weights[row] / noise * np.exp(-0.5 * low * low - LOG_ROOT_2PI - log_mass)
        slope[b] += weights[row] / noise * np.exp(-0.5 * high * high - LOG_ROOT_2PI - log_mass)
    return total

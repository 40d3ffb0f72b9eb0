"""Fits any model's parameters to the forecasts that it makes, by damped Gauss-Newton steps.

The loss is the log loss of forecasts for pairs of teams, plus a Gaussian prior around the starting
parameters. Work is counted in seats rated and never timed, so a fit is reproducible.
"""

import math
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from ..compiling import kernel
from .forecast import pair_chances
from .games import Flags, Floats, Games, Ints
from .model import Model, Parameter, Progress

M = TypeVar("M", bound=Model)

MIN_GAMES = 20
MAX_SEATS = 1_000_000  # in the window of latest games
MAX_WORK = 150_000_000  # seats rated, over all passes
MAX_STEPS = 12
PAIRS_PER_TEAM = 3  # a field with more pairs than this is sampled
NUDGE = 0.02  # of a finite difference, in spreads
LEAST_INFORMATION = 0.02  # that the games must hold about a parameter; the prior holds 1
LEAST_GAIN = 0.2  # in log likelihood, for another step to be worth taking
DRAW_WEIGHT = 0.25  # of "drawn or not", beside "who won"
THREADED_SEATS = 20_000


class Pairs(NamedTuple):
    """Pairs of teams that met, by forecast row. Unless they drew, `a` finished ahead."""

    a: Ints
    b: Ints
    drawn: Flags
    weight: Floats


def fit(model: M, games: Games, modes: Sequence[str], seed: int, progress: Progress | None) -> M:
    """The model whose parameters are most probable, given the games and a prior around `model`."""
    report = progress or (lambda _: None)
    if games.size >= MIN_GAMES and any(parameter.spread for parameter in model.parameters):
        objective = Objective(model, _window(games), modes, seed)
        for point, done in _descend(objective):
            model = type(model)(objective.params(point))
            report(done)
    report(1.0)
    return model


class Objective:
    """The loss at a point, whose coordinates are distances from the start, in spreads."""

    def __init__(self, model: Model, games: Games, modes: Sequence[str], seed: int) -> None:
        self.model, self.games, self.modes = model, games, modes
        self.free = [parameter for parameter in model.parameters if parameter.spread]
        self.low = np.array([self._coordinate(p, p.low) for p in self.free])
        self.high = np.array([self._coordinate(p, p.high) for p in self.free])
        self.pairs = _pairs(games, np.random.default_rng(seed))
        decided = self.pairs.weight * ~self.pairs.drawn
        self.weight = np.concatenate([decided, DRAW_WEIGHT * self.pairs.weight])
        self.sizes = int(games.player.max()) + 1, int(games.variant.max()) + 1

    def _coordinate(self, parameter: Parameter, value: float) -> float:
        start = self.model.params[parameter.name]
        if parameter.low > 0:
            return math.log(value / start) * parameter.default / parameter.spread
        return (value - start) / parameter.spread

    def params(self, point: Floats) -> dict[str, float]:
        params = dict(self.model.params)
        for parameter, distance in zip(self.free, point.tolist(), strict=True):
            value, shift = params[parameter.name], distance * parameter.spread
            if parameter.low > 0:
                value *= math.exp(shift / parameter.default)
            else:
                value += shift
            params[parameter.name] = min(max(value, parameter.low), parameter.high)
        return params

    def log_odds(self, point: Floats) -> Floats:
        """One pass over the games: the log odds that the forecasts gave to what happened."""
        model = type(self.model)(self.params(point))
        state = model.grow(None, self.sizes[0], self.modes, self.sizes[1])
        odds = np.empty(len(self.weight))
        _fill_log_odds(model.rate(state, self.games).forecast, self.pairs, odds)
        return odds

    def loss(self, point: Floats, odds: Floats) -> float:
        return float(np.sum(self.weight * np.logaddexp(0.0, -odds)) + 0.5 * np.sum(point**2))


def _descend(objective: Objective) -> Iterator[tuple[Floats, float]]:
    """Ever better points, each with the share of the work that is done."""
    passes = budget = MAX_WORK // len(objective.games.player)
    point = np.zeros(len(objective.free))
    active = np.arange(len(point))
    odds = objective.log_odds(point)
    loss, damping = objective.loss(point, odds), 1.0
    for step in range(MAX_STEPS):
        gradient, information = _linearise(objective, point, odds, active)
        passes -= len(active)
        informed = np.diag(information)[active] > LEAST_INFORMATION
        active = active[informed | (point[active] != 0)]
        for _ in range(5):
            trial = _step(objective, point, gradient, information, active, damping)
            trial_odds = objective.log_odds(trial)
            gain = loss - objective.loss(trial, trial_odds)
            passes -= 1
            if gain > 0:
                break
            damping *= 6.0
        else:
            return
        point, odds, loss, damping = trial, trial_odds, loss - gain, damping / 4.0
        yield point, min(1.0, max((step + 1) / MAX_STEPS, 1.0 - passes / budget))
        if gain < LEAST_GAIN or passes < len(active):
            return


def _linearise(
    objective: Objective, point: Floats, odds: Floats, active: Ints
) -> tuple[Floats, Floats]:
    """The gradient of the games' loss and their Fisher information, by finite differences."""
    missed = np.exp(-np.logaddexp(0.0, odds))
    root = np.sqrt(objective.weight * missed * (1.0 - missed))
    gradient = np.zeros(len(point))
    slopes = np.zeros((len(active), len(odds)), np.float32)

    def differentiate(row: int) -> None:
        index, nudged = active[row], point.copy()
        nudge = NUDGE if point[index] + NUDGE <= objective.high[index] else -NUDGE
        nudged[index] += nudge
        slope = (objective.log_odds(nudged) - odds) / nudge
        gradient[index] = -np.sum(objective.weight * missed * slope)
        slopes[row] = root * slope

    if len(objective.games.player) < THREADED_SEATS:
        for row in range(len(active)):
            differentiate(row)
    else:
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as threads:
            list(threads.map(differentiate, range(len(active))))
    information = np.zeros((len(point), len(point)))
    # einsum sums in one order, where BLAS would sum differently with each number of threads.
    for start in range(0, len(odds), 2048):
        block = slopes[:, start : start + 2048].astype(np.float64)
        information[np.ix_(active, active)] += np.einsum("ik,jk->ij", block, block)
    return gradient, information


def _step(
    objective: Objective,
    point: Floats,
    gradient: Floats,
    information: Floats,
    active: Ints,
    damping: float,
) -> Floats:
    """The minimum of the damped quadratic model, holding at its bound whatever would cross it."""
    gradient = gradient + point
    curvature = information + np.diag(1.0 + damping * (1.0 + 0.01 * np.diag(information)))
    move = np.zeros(len(point))
    while len(active):
        move[active] = 0.0
        slope = (gradient + curvature @ move)[active]
        move[active] = -np.linalg.solve(curvature[np.ix_(active, active)], slope)
        bounded = np.clip(move, objective.low - point, objective.high - point)
        inside = (bounded == move)[active]
        if inside.all():
            break
        move, active = bounded, active[inside]
    return point + move


def _window(games: Games) -> Games:
    """The latest games, with their players numbered from 0 so that a state is small."""
    seats_before = games.seat_start[games.team_start]
    start = int(np.searchsorted(seats_before, seats_before[-1] - MAX_SEATS))
    games = games.between(min(start, games.size - 1), games.size)
    return games._replace(player=np.unique(games.player, return_inverse=True)[1])


def _pairs(games: Games, random: np.random.Generator) -> Pairs:
    """Every pair of a small field, and a sample from a large one.

    A game of N teams weighs N - 1, since its pairs are far from independent.
    """
    sizes = np.diff(games.team_start)
    parts = []
    for size in np.unique(sizes).tolist():
        first = games.team_start[:-1][sizes == size, None]
        if size - 1 <= 2 * PAIRS_PER_TEAM:
            a, b = np.triu_indices(size, 1)
        else:
            a = np.tile(np.arange(size), PAIRS_PER_TEAM)
            b = (a + random.integers(1, size, (len(first), len(a)))) % size
        weight = np.full(len(first) * len(a), (size - 1) / len(a))
        parts.append(((first + a).ravel(), (first + b).ravel(), weight))
    a, b, weight = (np.concatenate(column) for column in zip(*parts, strict=True))
    ahead = games.rank[a] <= games.rank[b]
    drawn = games.rank[a] == games.rank[b]
    return Pairs(np.where(ahead, a, b), np.where(ahead, b, a), drawn, weight)


@kernel
def _fill_log_odds(forecast: Floats, pairs: Pairs, odds: Floats) -> None:
    """Of `a` winning rather than losing, and then of each pair being drawn or decided as it was."""
    count = len(pairs.a)
    for pair in range(count):
        win, draw, loss = pair_chances(forecast, pairs.a[pair], pairs.b[pair])
        odds[pair] = math.log(max(win, 1e-12) / max(loss, 1e-12))
        level = math.log(max(draw, 1e-6) / max(win + loss, 1e-6))
        odds[count + pair] = level if pairs.drawn[pair] else -level

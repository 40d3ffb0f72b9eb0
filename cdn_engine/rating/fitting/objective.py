"""What a fit minimises: the log loss of forecasts for pairs, plus a prior around the start."""

import math
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ...compiling import kernel
from ..forecast import pair_chances
from ..games import Flags, Floats, Games, Ints
from ..model import Model, Parameter
from ..unranked import are_unranked, unranked_place

MAX_PARTICIPANTS = 1_000_000  # in the window of latest games
PAIRS_PER_TEAM = 3  # a field with more pairs than this is sampled
DRAW_WEIGHT = 0.25  # of "drawn or not", beside "who won"
FIRST_WEIGHT = 0.5  # of the first game; the weights rise evenly, and average 1


class Pairs(NamedTuple):
    """Pairs of teams that met, by forecast row. Unless they drew, `a` finished ahead."""

    a: Ints
    b: Ints
    drawn: Flags
    weight: Floats


class Objective:
    """The loss at a point, whose coordinates are distances from the start, in spreads."""

    def __init__(self, model: Model, games: Games, modes: Sequence[str], seed: int) -> None:
        games = games.latest(MAX_PARTICIPANTS)
        self.model, self.games, self.modes = model, games, modes
        self.free = model.free
        self.pairs = _pairs(games, np.random.default_rng(seed))
        decided = self.pairs.weight * ~self.pairs.drawn
        self.weight = np.concatenate([decided, DRAW_WEIGHT * self.pairs.weight])
        self.sizes = int(games.player.max()) + 1, int(games.variant.max()) + 1, games.labels

    @cached_property
    def work(self) -> int:
        """The cost of one pass."""
        return self.model.work(self.games)

    def of(self, model: Model) -> Self:
        """Return the loss on the same pairs for another start."""
        other = copy(self)
        other.model, other.free, other.work = model, model.free, model.work(self.games)
        return other

    @property
    def low(self) -> Floats:
        return np.array([self._coordinate(p, p.low) for p in self.free])

    @property
    def high(self) -> Floats:
        return np.array([self._coordinate(p, p.high) for p in self.free])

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
        """One pass over the games: the log odds that the forecasts gave to what happened,
        and after them the model's misfit."""
        model = type(self.model)(self.params(point))
        state = model.grow(None, self.sizes[0], self.modes, *self.sizes[1:])
        odds = np.empty(len(self.weight) + 1)
        _fill_log_odds(model.rate(state, self.games).forecast, self.pairs, odds)
        odds[-1] = model.misfit(state)
        return odds

    def loss(self, point: Floats, odds: Floats) -> float:
        return self.log_loss(odds) + float(0.5 * (odds[-1] ** 2 + np.sum(point**2)))

    def log_loss(self, odds: Floats) -> float:
        """The games' part of the loss."""
        return float(np.sum(self.weight * np.logaddexp(0.0, -odds[:-1])))

    def derivatives(self, odds: Floats) -> tuple[Floats, Floats]:
        """The first and second derivatives of the loss in each entry of `odds`."""
        missed = np.exp(-np.logaddexp(0.0, odds[:-1]))
        first, second = -self.weight * missed, self.weight * missed * (1.0 - missed)
        return np.append(first, odds[-1]), np.append(second, 1.0)


def _pairs(games: Games, random: np.random.Generator) -> Pairs:
    """Every pair of a small field, and a sample from a large one.

    A game of N teams weighs N - 1, since its pairs are far from independent. Later games weigh
    more: they are more like those to come than the first are, in which everyone is a newcomer.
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
    weight *= FIRST_WEIGHT + 2.0 * (1.0 - FIRST_WEIGHT) * a / len(games.rank)
    known = ~_unranked_pairs(games, np.repeat(np.arange(games.size), sizes)[a], a, b)
    a, b, weight = a[known], b[known], weight[known]
    ahead = games.rank[a] <= games.rank[b]
    drawn = games.rank[a] == games.rank[b]
    return Pairs(np.where(ahead, a, b), np.where(ahead, b, a), drawn, weight)


@kernel
def _unranked_pairs(games: Games, game: Ints, a: Ints, b: Ints) -> Flags:
    unranked, place = np.empty(len(a), np.bool_), 0
    for pair in range(len(a)):
        if not pair or game[pair] != game[pair - 1]:
            place = unranked_place(games, game[pair])
        unranked[pair] = are_unranked(games, place, a[pair], b[pair])
    return unranked


@kernel
def _fill_log_odds(forecast: Floats, pairs: Pairs, odds: Floats) -> None:
    """Of `a` winning rather than losing, and then of each pair being drawn or decided as it was."""
    count = len(pairs.a)
    for pair in range(count):
        win, draw, loss = pair_chances(forecast, pairs.a[pair], pairs.b[pair])
        odds[pair] = math.log(max(win, 1e-12) / max(loss, 1e-12))
        level = math.log(max(draw, 1e-6) / max(win + loss, 1e-6))
        odds[count + pair] = level if pairs.drawn[pair] else -level

"""Damped Gauss-Newton steps. Work is counted and never timed, so a fit is repeatable."""

import math
import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, TypeVar

import numpy as np

from ..games import Floats, Games, Ints
from ..model import Model, Progress
from .objective import Objective

M = TypeVar("M", bound=Model)

MIN_GAMES = 20
MAX_WORK = 120_000_000  # participants rated, over all passes
MAX_STEPS = 12
NUDGE = 0.02  # of a finite difference, in spreads
LEAST_INFORMATION = 0.02  # that the games must hold about a parameter; the prior holds 1
LEAST_GAIN = 0.2  # in log likelihood, for another step to be worth taking
# A fit goes half of the way with no evidence either way, and half of that on this few pairs.
EVIDENCE_UNIT, FEW_PAIRS = 4.0, 100.0
THREADED_WORK = 20_000


class Found(NamedTuple):
    """The end of a search."""

    point: Floats
    loss: float
    information: Floats  # that the games hold about the coordinates; the prior's is the identity


def fit(model: M, games: Games, modes: Sequence[str], seed: int, progress: Progress | None) -> M:
    """Move `model` toward the most probable parameters, as far as the games give it cause."""
    report = progress or (lambda _: None)
    if games.size >= MIN_GAMES:
        objective = Objective(model, games, modes, seed)
        found = descend(objective, MAX_WORK // objective.work, report)
        model = type(model)(objective.params(belief_in(found, objective) * found.point))
    report(1.0)
    return model


def belief_in(found: Found, objective: Objective) -> float:
    """Return how far to go from the start toward what was found, from 0 to 1. A few games always
    favour some change by chance, and following it all the way would forecast worse."""
    start = np.zeros(len(found.point))
    # The log Bayes factor for leaving the start, by Laplace's method.
    freedom = 0.5 * np.linalg.slogdet(np.eye(len(start)) + found.information).logabsdet
    evidence = objective.loss(start, objective.log_odds(start)) - found.loss - float(freedom)
    pairs = float(objective.pairs.weight.sum())
    return (0.5 + 0.5 * math.tanh(0.5 * evidence / EVIDENCE_UNIT)) * pairs / (pairs + FEW_PAIRS)


def descend(
    objective: Objective,
    passes: int,
    report: Progress,
    start: Floats | None = None,
    active: Ints | None = None,
) -> Found:
    """Search for the least loss in about so many passes over the games, moving only the `active`
    coordinates of `start`. By default that is all of them, from the model's own parameters."""
    budget = passes
    point = np.zeros(len(objective.free)) if start is None else start
    active = np.arange(len(point)) if active is None else active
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
                point, odds, loss, damping = trial, trial_odds, loss - gain, damping / 4.0
                break
            damping *= 6.0
        report(min(1.0, max((step + 1) / MAX_STEPS, 1.0 - passes / budget)))
        if not gain >= LEAST_GAIN or passes < len(active):
            break
    return Found(point, loss, information)


def _linearise(
    objective: Objective, point: Floats, odds: Floats, active: Ints
) -> tuple[Floats, Floats]:
    """The gradient of the games' loss and their Fisher information, by finite differences."""
    first, second = objective.derivatives(odds)
    root = np.sqrt(second)
    gradient = np.zeros(len(point))
    slopes = np.zeros((len(active), len(odds)), np.float32)

    def differentiate(row: int) -> None:
        index, nudged = active[row], point.copy()
        nudge = NUDGE if point[index] + NUDGE <= objective.high[index] else -NUDGE
        nudged[index] += nudge
        slope = (objective.log_odds(nudged) - odds) / nudge
        gradient[index] = np.sum(first * slope)
        slopes[row] = root * slope

    if objective.work < THREADED_WORK:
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

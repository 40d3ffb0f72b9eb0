"""Damped Gauss-Newton steps. Work is counted and never timed, so a fit is repeatable."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from ..games import Floats, Games, Ints
from ..model import Model, Progress
from .objective import Objective
from .slopes import linearise

M = TypeVar("M", bound=Model)

MIN_GAMES = 20
MAX_WORK = 120_000_000  # participants rated, over all passes
MAX_STEPS = 12
LEAST_INFORMATION = 0.02  # that the games must hold about a parameter; the prior holds 1
LEAST_GAIN = 0.2  # in log likelihood, for another step to be worth taking
# A fit goes half of the way with no evidence either way, and half of that on this few pairs.
EVIDENCE_UNIT, FEW_PAIRS = 4.0, 100.0
VERY_MANY_PAIRS, LEAST_GAIN_A_PAIR = 400_000, 2e-5


class Found(NamedTuple):
    """The end of a search."""

    point: Floats
    loss: float
    information: Floats  # that the games hold about the coordinates; the prior's is the identity
    first_loss: float  # where the search began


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
    # The log Bayes factor for leaving the start, by Laplace's method.
    freedom = 0.5 * np.linalg.slogdet(np.eye(len(found.point)) + found.information).logabsdet
    evidence = found.first_loss - found.loss - float(freedom)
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
    first_loss = loss = objective.loss(point, odds)
    damping, pairs = 1.0, len(objective.pairs.a)
    least_gain = pairs * LEAST_GAIN_A_PAIR if pairs >= VERY_MANY_PAIRS else LEAST_GAIN
    for step in range(MAX_STEPS):
        gradient, information = linearise(objective, point, odds, active)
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
        if not gain >= least_gain or passes < len(active):
            break
    return Found(point, loss, information, first_loss)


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

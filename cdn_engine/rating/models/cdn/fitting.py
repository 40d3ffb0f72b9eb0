"""Fits `cdn` in steps: how much is luck, which effects of context are of use, all parameters with
independent skills, which is quick, and then those that set scales with joint skills."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from ...fitting import search
from ...fitting.objective import Objective
from ...fitting.search import Found
from ...games import Games
from ...model import Model, Progress
from .block import OUTGROWN
from .choosing import with_useful_effects
from .columns import SPREADS

M = TypeVar("M", bound=Model)

# Factors on `beta`, and on `form` and the drifts, with their prior chances.
_NOISES = {1.0: 0.45, 1.5: 0.15, 2.2: 0.1, 3.3: 0.08, 5.0: 0.07, 8.0: 0.07, 14.0: 0.08}
_CHANGES = {(1.0, 1.0): 0.5, (0.03, 1.0): 0.1, (0.03, 3.0): 0.2, (0.03, 0.03): 0.2}
_MANY_PAIRS = 20_000  # with which the search finds the noise by itself
_JOINT_WORK = 22_000_000
_LEAST_PASSES = 10
_TOLERANCE = 0.0003  # in log loss, by which joint skills may be worse in a pool that outgrows them
_LEAST_TOLERANCE = 2.0  # in log likelihood
_JOINT_PARAMETERS = (  # in the order in which they are worth the work
    *(
        "beta",
        "volatility",
        "novice",
        "doubt",
        "form",
        "founders",
        "entry_drift",
        "decline",
        "novice_games",
        "company",
    ),
    *(
        "drift_per_day",
        "drift_per_game",
        "score_gain",
        "score_pace",
        "own_score_noise",
        "form_days",
    ),
    *("form_games", "rust", "sharpness"),
)


def fit(model: M, games: Games, modes: Sequence[str], seed: int, progress: Progress | None) -> M:
    report = progress or (lambda _: None)
    if games.size >= search.MIN_GAMES:
        size = round(model.params["joint_size"])
        start = _with(model, joint_size=0)
        objective = Objective(start, games, modes, seed)
        blind = {name: 0.0 for name in start.params if name.partition(":")[0] in SPREADS}
        kind = _with_likely_kind(objective.of(_with(start, **blind))).model
        seeing = _with(kind, **{name: start.params[name] for name in blind})
        objective = with_useful_effects(objective.of(seeing))
        passes = search.MAX_WORK // objective.work
        found = search.descend(objective, passes, lambda share: report(0.6 * share))
        belief = search.belief_in(found, objective)
        # The games to come may double the players.
        if (
            model.is_joint(model.grow(None, 0, modes, 1))
            and 2 * objective.sizes[0] <= OUTGROWN * size
        ):
            objective, found = _joint(objective, found, size, lambda x: report(0.6 + 0.4 * x))
        model = type(model)(objective.params(belief * found.point))
    report(1.0)
    return model


def _with(model: M, **params: float) -> M:
    return type(model)(model.params | params)


def _with_likely_kind(objective: Objective) -> Objective:
    """Start from the posterior mean of the noise and of how skills change, under a prior that
    allows for games of luck and for skills that never change. The search's own prior is Gaussian,
    and it takes very many games to pull a parameter that far out."""
    if len(objective.pairs.a) > _MANY_PAIRS:
        return objective
    model, start = objective.model, np.zeros(len(objective.free))

    def scaled(noise: float, form: float, drift: float) -> Objective:
        factors = {"beta": noise, "form": form, "drift_per_game": drift, "drift_per_day": drift}
        params = {}
        for name, factor in factors.items():
            known = model.describe(name)
            params[name] = min(max(model.params[name] * factor, known.low), known.high)
        return objective.of(_with(model, **params))

    trials = [scaled(noise, *change) for noise in _NOISES for change in _CHANGES]
    losses = np.array([trial.log_loss(trial.log_odds(start)) for trial in trials])
    chances = np.outer([*_NOISES.values()], [*_CHANGES.values()])
    chances *= np.exp(losses.min() - losses).reshape(chances.shape)
    chances /= chances.sum()
    # Forecasts go as the inverse of the noise, so that is what to average.
    noise = 1.0 / float(chances.sum(axis=1) @ (1.0 / np.array([*_NOISES])))
    form, drift = chances.sum(axis=0) @ np.array([*_CHANGES])
    return scaled(noise, float(form), float(drift))


def _joint(
    independent: Objective, found: Found, size: int, report: Progress
) -> tuple[Objective, Found]:
    """Go on with joint skills. A pool that fits in the block keeps them. A larger one keeps them if
    they can be afforded, and do not forecast worse."""
    fits = independent.sizes[0] <= size
    joint = independent.of(_with(independent.model, joint_size=size))
    passes = _JOINT_WORK // joint.work
    if passes < _LEAST_PASSES:
        return (joint if fits else independent), found
    informed = np.diag(found.information) > search.LEAST_INFORMATION
    index = {p.name: n for n, p in enumerate(joint.free) if informed[n] or p.name == "entry_drift"}
    names = [
        *_JOINT_PARAMETERS[:4],
        *(name for name in index if ":" in name),
        *_JOINT_PARAMETERS[4:],
    ]
    active = [index[name] for name in names if name in index][: passes // 5]
    better = search.descend(joint, passes, report, found.point, np.array(active, np.int64))
    if fits or better.loss <= found.loss + _LEAST_TOLERANCE + _TOLERANCE * joint.pairs.weight.sum():
        return joint, better
    return independent, found

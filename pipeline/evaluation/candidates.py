"""Gives every compared model its parameters, on equal terms.

A model that the store has keeps the parameters with which it rates. The others get what the store's
own model got: a fit by the same procedure on the same games or, if it had none, their defaults.
"""

import json
from collections.abc import Sequence
from pathlib import Path

from cdn_engine.rating.model import Model
from cdn_engine.rating.registry import model_class

from .. import __version__
from ..errors import InputError
from ..history.partitions import partitions_of
from ..rating.fit import fit_models
from ..rating.pool_models import Choice, PoolModel, pool_models_of
from ..rating.training import cut_off
from ..runner import Runner
from ..store.database import Database
from . import fingerprints
from .results import REFERENCE, Candidate, Comparison

ALWAYS = (REFERENCE, "trueskill", "elo")  # these can rate any games


def line_up(
    db: Database, extra: Sequence[str], seed: int, runner: Runner, scratch: Path
) -> list[Comparison]:
    """Set up a comparison for each pool that has games."""
    pool_models: dict[int, list[PoolModel]] = {}
    for pool_model in pool_models_of(db):
        pool_models.setdefault(pool_model.pool, []).append(pool_model)
    sizes = {pool: sum(p.games for p in partitions_of(db, pool)) for pool in pool_models}
    names = {pool: name for pool, name, *_ in db.rows("partitions.pools") if sizes.get(pool)}
    entry = _Entry(db, seed)
    for pool in names:
        entry.enter(pool, pool_models[pool], [*ALWAYS, *extra])
    entry.fit(runner, scratch, names)
    leaders = dict(db.rows("evaluation.leaders"))
    comparisons = []
    for pool, name in names.items():
        candidates = tuple(sorted(entry.candidates[pool], key=lambda candidate: candidate.model))
        ends = [e.choice.fit_until for e in candidates if e.choice.fit_until is not None]
        until, unscored = cut_off(db, pool, max(ends)) if ends else (None, 0)
        inputs = fingerprints.of_games(db, pool, sizes[pool]), fingerprints.of_edits(db, pool)
        leader = leaders.get(name)
        comparisons.append(
            Comparison(name, sizes[pool], *inputs, until, unscored, leader, candidates)
        )
    return comparisons


def left_out(model: str, pool: str, reason: str) -> str:
    return f"{model} is left out of the comparison in the pool {pool!r}. {reason}"


class _Entry:
    """Collects each pool's candidates, and the fits that are still to be made."""

    def __init__(self, db: Database, seed: int) -> None:
        self._db, self._seed = db, seed
        self._earlier: dict[str, str] = dict(db.rows("evaluation.earlier_fits"))
        self._until: dict[int, int] = {}
        self._due: dict[tuple[str, int], str] = {}  # the fingerprint of each fit
        self.candidates: dict[int, list[Candidate]] = {}

    def enter(self, pool: int, pool_models: Sequence[PoolModel], wanted: Sequence[str]) -> None:
        self.candidates[pool] = [_of_store(pool_model) for pool_model in pool_models]
        absent = sorted(set(wanted) - {pool_model.model for pool_model in pool_models})
        own = min(
            pool_models, key=lambda pool_model: (pool_model.model != REFERENCE, pool_model.model)
        )
        until, before = self._terms(pool, own.choice)
        self._until[pool] = until
        games = fingerprints.of_games(self._db, pool, before), fingerprints.of_edits(self._db, pool)
        for model in absent:
            kind = model_class(model)
            start = kind().params
            training = fingerprints.of_values(
                model, kind.revision, __version__, start, self._seed, until, games
            )
            if not before:
                self._add(model, pool, None, Choice(start, "default"))
            elif training in self._earlier:
                params = json.loads(self._earlier[training])
                self._add(
                    model, pool, training, Choice(params, "fitted", until, before, self._seed)
                )
            else:
                self._due[model, pool] = training

    def fit(self, runner: Runner, scratch: Path, names: dict[int, str]) -> None:
        def make(models: dict[int, list[Model]]) -> None:
            for key, choice in fit_models(
                self._db, models, self._seed, runner, scratch, self._until
            ):
                self._add(*key, self._due[key], choice)

        together: dict[int, list[Model]] = {}
        for model, pool in self._due:
            if model in ALWAYS:
                together.setdefault(pool, []).append(model_class(model)())
                continue
            try:
                make({pool: [model_class(model)()]})
            except InputError as refusal:
                runner.observer.warn(left_out(model, names[pool], refusal.cause))
        make(together)

    def _terms(self, pool: int, own: Choice) -> tuple[int, int]:
        """Give the cut-off of the fits, and how many games lie before it."""
        if own.origin == "default":
            return 0, 0
        until, before = cut_off(self._db, pool, own.fit_until)
        # Parameters that were tuned on other games must not meet rivals that were never tuned.
        return (until, before) if before else cut_off(self._db, pool)

    def _add(self, model: str, pool: int, training: str | None, choice: Choice) -> None:
        revision = model_class(model).revision
        self.candidates[pool].append(Candidate(model, revision, False, training, choice))


def _of_store(pool_model: PoolModel) -> Candidate:
    model = pool_model.build()
    return Candidate(
        pool_model.model,
        model.revision,
        True,
        None,
        pool_model.choice._replace(params=model.params),
    )

"""The stage that gives every pool model its parameters: kept, given, or fitted on earlier games."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from cdn_engine.rating.context import SIDE
from cdn_engine.rating.model import Model
from cdn_engine.rating.registry import DEFAULT_MODEL, model_class

from ..errors import InputError, OgiveError
from ..history.batches import as_read_by
from ..history.partitions import partitions_of
from ..history.pool_names import context_columns
from ..options.settings import RunSettings
from ..records.summary import count
from ..runner import Observer, Runner, Task
from ..store.database import Database
from . import advice
from .joint_choice import JointChoice
from .params_file import ParamsFile
from .pool_models import (
    Choice,
    PoolModel,
    models_in_use,
    pool_models_of,
    start_pool_model,
)
from .training import Training, training_games


def choose_parameters(
    db: Database, settings: RunSettings, runner: Runner, scratch: Path, *, refit: bool = False
) -> None:
    """Start a pool model wherever there is none, or its parameters or its model have changed."""
    given = ParamsFile(settings.params) if settings.params is not None else None
    models = models_in_use(db, settings)
    pool_models = {
        (pool_model.model, pool_model.pool): pool_model for pool_model in pool_models_of(db)
    }
    pools = {pool: name for pool, name, *_ in db.rows("partitions.pools")}
    for name in sorted(given.pools() - set(pools.values())) if given else ():
        runner.observer.warn(f"{settings.params}: the store has no pool called {name!r}.")
    joint = JointChoice.load(db, settings, pool_models.values(), refit=refit)
    static = db.settings().get("static")
    unfitted: dict[int, list[Model]] = {}
    for pool, name in pools.items():
        columns = [c for c in context_columns(db, pool) if c != SIDE or pool not in joint.upgraded]
        if DEFAULT_MODEL in models:
            own = pool_models.get((DEFAULT_MODEL, pool))
            checked = own.build().context if own and not refit else ()
            advice.warn_of_leaks(db, pool, set(columns).difference(checked), runner.observer)
            if static is None and not own:
                advice.hint_if_sorted(db, pool, runner.observer)
        for model in models:
            pool_model = pool_models.get((model, pool))
            asked = not settings.model or model in settings.model
            choice = given.choice(model, name) if given and (asked or not pool_model) else None
            kept = pool_model.build().params if pool_model else {}
            params = joint.applied_to(model, pool, choice.params if choice else kept)
            if static is not None and model == DEFAULT_MODEL:
                params["static"] = float(static)
            params = model_class(model)(params).with_context(columns).params
            if refit and asked:
                unfitted.setdefault(pool, []).append(with_settings_of(model, params))
            elif choice is not None:
                choice = choice._replace(params=params)
                if not (
                    pool_model and _is_current(pool_model) and _same(pool_model.choice, choice)
                ):
                    start_pool_model(db, model, pool, choice)
            elif pool_model is None or _awaits_fit(db, pool_model, joint, params):
                unfitted.setdefault(pool, []).append(with_settings_of(model, params))
            elif params != kept or not _is_current(pool_model):
                start_pool_model(db, model, pool, pool_model.choice._replace(params=params))
            elif given is None:
                advice.warn_if_outgrown(db, pool_model, name, runner.observer)
    joint.explain(runner.observer)
    for (model, pool), choice in fit_models(db, unfitted, settings.seed, runner, scratch):
        stored = pool_models.get((model, pool))
        if not (stored and _is_current(stored) and stored.choice == choice):
            start_pool_model(db, model, pool, choice)


def fit_models(
    db: Database,
    models: dict[int, list[Model]],
    seed: int,
    runner: Runner,
    scratch: Path,
    until: dict[int, int] | None = None,
) -> Iterator[tuple[tuple[str, int], Choice]]:
    """Fit each pool's models on its games before the time key that `until` gives it, or else on the
    first half. Gives (model, pool) and the result."""
    pools = list(models)
    for start in range(0, len(pools), runner.pools_at_once):
        keys, jobs = [], []
        for pool in pools[start : start + runner.pools_at_once]:
            training = training_games(db, pool, (until or {}).get(pool))
            for model in models[pool]:
                if training is None:
                    # A pool that has only starting skills is fitted when its games come.
                    games = None if partitions_of(db, pool) else 0
                    yield (model.name, pool), Choice(model.params, "default", None, games, seed)
                    continue
                keys.append((model.name, pool))
                work = partial(_fit, model, training, seed)
                jobs.append(Task(f"fit {model.name}", work, {"observer": runner.observer}))
        yield from zip(keys, runner.spread(jobs, scratch, threads=False), strict=True)


@contextmanager
def model_refusals(model: str) -> Iterator[None]:
    """A model raises ValueError where the games lack something that it needs."""
    try:
        yield
    except ValueError as error:
        if isinstance(error, OgiveError):
            raise
        raise InputError(str(error), f"model {model}") from error


def _fit(model: Model, training: Training, seed: int, observer: Observer | None = None) -> Choice:
    label = f"Fitting {model.name} on {count(training.games.size, 'game')}"
    with (observer or Observer()).progress(label) as progress, model_refusals(model.name):
        fitted = model.fitted(
            as_read_by(model, training.games, training.columns), training.modes, seed, progress
        )
    return Choice(fitted.params, "fitted", training.until, training.before, seed)


def with_settings_of(model: str, params: dict[str, float]) -> Model:
    """Make the model from which a fit starts: the defaults, with these settings and columns."""
    kind = model_class(model)
    return kind(kind(params).settings).with_context(kind(params).context)


def _is_current(pool_model: PoolModel) -> bool:
    return pool_model.revision == model_class(pool_model.model).revision


def _awaits_fit(
    db: Database, pool_model: PoolModel, joint: JointChoice, params: dict[str, float]
) -> bool:
    """Whether its first games have come, or it was fitted for other skills or other context."""
    choice = pool_model.choice
    first_games = choice.fit_games == 0 and bool(partitions_of(db, pool_model.pool))
    columns = set(model_class(pool_model.model)(params).context) ^ set(pool_model.build().context)
    is_outdated = joint.reverses(pool_model) or bool(columns - {SIDE})
    is_outdated |= params.get("static", 0.0) != choice.params.get("static", 0.0)
    return first_games or (choice.origin == "fitted" and is_outdated)


def _same(stored: Choice, given: Choice) -> bool:
    awaits_fit = stored.seed is not None and stored.fit_until is None
    return not awaits_fit and (stored.params, stored.fit_until) == (given.params, given.fit_until)

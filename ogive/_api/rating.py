"""`ogive.rate`."""

import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from cdn_engine.rating.registry import DEFAULT_MODEL, model_class

from .arguments import names_of, settings_by_kind
from .backend import pipeline
from .running import warning_runner
from .store import Store, temporary


def rate(
    games: Any,
    *,
    db: str | os.PathLike[str] | None = None,
    model: str | Sequence[str] | None = None,
    params: str | os.PathLike[str] | Mapping[str, float] | None = None,
    replaces: str | os.PathLike[str] | None = None,
    dry_run: bool = False,
    **settings: Any,
) -> Store:
    """Forecast and rate games in time order, as `ogive run` does, and give the tables.

    Args:
        games: A polars, pandas or Arrow table; a file, folder or address; or a list of those.
        db: The store to make or add to. By default a temporary one, which goes with the result.
        model: "cdn", "paper", "trueskill", "elo" or "glicko2", or several. A new store gets
            "cdn".
        params: "default", a TOML file, or one model's parameters by name. Otherwise a new store
            fits them on the first half of its games.
        replaces: The source of which this one is the new version.
        dry_run: Store nothing. The result's `summary` says what would change.
        settings: Any other flag of `ogive run`: `lower_is_better=True`, `columns={"player": "x"}`.

    Raises:
        InputError: The games or a setting cannot be used. The store is then as it was.
    """
    models = names_of(model)
    is_list = isinstance(games, list | tuple) and not any(isinstance(g, Mapping) for g in games)
    sources = list(games) if is_list else [games]  # a list of dicts is one table
    reading, rating = settings_by_kind("rate", settings, pipeline.ReadOptions, pipeline.RunSettings)
    with tempfile.TemporaryDirectory(prefix="ogive-") as folder, warning_runner() as runner:
        if isinstance(params, Mapping):
            params = _written(params, models, Path(folder, "params.toml"))
        options = pipeline.ReadOptions(**reading)
        named = None if params is None else os.fspath(params)
        chosen = pipeline.RunSettings(model=models, params=named, **rating)
        store = temporary() if db is None else Store(db)
        old = None if replaces is None else os.fspath(replaces)
        summary = pipeline.run(store.path, sources, options, chosen, runner, old, dry_run)
        store.summary = summary
        if summary.rejected:
            runner.observer.warn(f"Records set aside: {summary.rejected:,}. `rejects` says why.")
    return store


def _written(params: Mapping[str, float], models: tuple[str, ...], file: Path) -> Path:
    if len(models) > 1:
        raise pipeline.InputError("they can be for one model only.", "params", "Give a TOML file.")
    try:
        model = model_class(models[0] if models else DEFAULT_MODEL)(params)
    except ValueError as error:
        raise pipeline.InputError(str(error), "params") from None
    file.write_text(tomli_w.dumps({model.name: model.params}), encoding="utf-8")
    return file

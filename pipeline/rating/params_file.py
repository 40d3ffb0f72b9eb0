"""Parameters as TOML: a table `[cdn]` for every pool, or `[pools."NAME".cdn]` for one."""

import tomllib
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

import tomli_w

from cdn_engine.rating.registry import MODEL_NAMES, model_class

from ..errors import InputError
from ..records.time_keys import from_time, to_time
from .pool_models import Choice

DEFAULTS = "default"
_FIX = "Write one with `ogive fit --out FILE`, or give `--params default`."


class ParamsFile:
    """What `--params` says. All of it is checked when it is read."""

    def __init__(self, argument: str) -> None:
        self._place = argument
        self._choices: dict[tuple[str | None, str], Choice] = {}
        if argument == DEFAULTS:
            return
        try:
            tables = tomllib.loads(Path(argument).read_text(encoding="utf-8-sig"))
        except OSError as error:
            raise InputError(f"{error.strerror}.", argument, _FIX) from error
        except ValueError as error:
            raise InputError(f"this is not TOML: {error}.", argument, _FIX) from error
        for pool, models in self._table("pools", tables.pop("pools", {})).items():
            self._read(pool, self._table(f"pools.{pool}", models))
        self._read(None, tables)
        if not self._choices:
            raise InputError("it has no table of parameters, such as [cdn].", argument, _FIX)

    def choice(self, model: str, pool: str) -> Choice | None:
        """Give what the file says of this model and pool, or None."""
        if self._place == DEFAULTS:
            return Choice(model_class(model)().params, "default")
        return self._choices.get((pool, model)) or self._choices.get((None, model))

    def pools(self) -> set[str]:
        """Give the pools that the file names."""
        return {pool for pool, _ in self._choices if pool is not None}

    def _read(self, pool: str | None, tables: dict[str, Any]) -> None:
        for model, table in tables.items():
            if model not in MODEL_NAMES:
                fix = f"Put parameters under a model's heading: {', '.join(MODEL_NAMES)}."
                raise InputError(f"{model!r} is not a model.", self._place, fix)
            params = dict(self._table(model, table))
            fit_until = self._time_key(params.pop("fit_until", None))
            try:
                params = model_class(model)(params).params
            except ValueError as error:
                raise InputError(str(error), self._place) from error
            self._choices[pool, model] = Choice(params, "file", fit_until)

    def _table(self, name: str, value: Any) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise InputError(f"{name} is not a table.", self._place, f"Head it with [{name}].")
        return value

    def _time_key(self, value: Any) -> int | None:
        if isinstance(value, date):
            whole = value if isinstance(value, datetime) else datetime.combine(value, time())
            return from_time(whole)
        if value is None or type(value) is int:
            return value
        fix = "Give a date such as 2024-03-09, with no quotes, or leave it out."
        raise InputError(f"fit_until is {value!r}.", self._place, fix)


def to_toml(choices: dict[tuple[str, str], Choice]) -> str:
    """Write the file that gives these choices, by pool and model."""
    one_pool = len({pool for pool, _ in choices}) == 1
    tables = []
    for (pool, model), choice in choices.items():
        lines = [tomli_w.dumps({model: {}} if one_pool else {"pools": {pool: {model: {}}}}).strip()]
        if choice.fit_until is not None:
            until = to_time(choice.fit_until)
            value = f"{until.isoformat()}Z" if until else choice.fit_until
            lines.append(f"fit_until = {value}  # games from here on were not used in the fit")
        for name, number in choice.params.items():
            meaning = " ".join(model_class(model).describe(name).meaning.split())
            lines.append(f"{tomli_w.dumps({name: number}).strip()}  # {meaning}")
        tables.append("\n".join(lines) + "\n")
    return "\n".join(tables)

"""A pool model is one model rating one pool, with parameters that stay until replaced."""

import json
from typing import TYPE_CHECKING, NamedTuple

from cdn_engine.rating.registry import DEFAULT_MODEL, model_class

from ..options.settings import RunSettings
from ..records.summary import count
from ..records.time_keys import to_time
from ..store.database import Database

if TYPE_CHECKING:
    from cdn_engine.rating.model import Model

OUTGROWN = 4  # times the games that the pool had at the fit
_LEAST_WORTH_A_FIT = 200  # games


class Choice(NamedTuple):
    """Parameters, and where they came from."""

    params: dict[str, float]
    origin: str  # 'fitted', 'default' or 'file'
    fit_until: int | None = None  # the time key before which the fit saw games
    fit_games: int | None = None
    seed: int | None = None

    def build(self, model: str) -> "Model":
        """Make the model, with those of the parameters that this release still has."""
        kind = model_class(model)
        params = {}
        for name, value in self.params.items():
            try:
                known = kind.describe(name)
            except ValueError:
                continue
            params[name] = min(max(value, known.low), known.high)
        return kind(params)

    def describe(self) -> str:
        if self.origin != "fitted" or self.fit_until is None:
            return "default parameters" if self.origin == "default" else "parameters from a file"
        until = to_time(self.fit_until)
        games = count(self.fit_games or 0, "game")
        return f"fitted on the {games} before {until}" if until else f"fitted on the first {games}"


def is_outgrown(choice: Choice, games: int) -> bool:
    """Tell whether a pool of so many games is due for another fit, if it ever had one."""
    enough = max(OUTGROWN * 2 * (choice.fit_games or 0), _LEAST_WORTH_A_FIT)
    return choice.seed is not None and games >= enough


class PoolModel(NamedTuple):
    number: int
    model: str
    pool: int
    revision: int
    choice: Choice
    rated: int  # games
    skills_current: bool  # its rows in `skills` are up to date
    skills_at: int | None  # the games that those rows have seen, if later ones can go on from them

    def build(self) -> "Model":
        params = self.choice.params
        if self.revision == 1:
            params = model_class(self.model).upgraded_params(params)
        return self.choice._replace(params=params).build(self.model)


def pool_models_of(db: Database) -> list[PoolModel]:
    models = []
    for row in db.records("pool_models.all"):
        choice = Choice(
            json.loads(row.pop("params")), *(row.pop(name) for name in Choice._fields[1:])
        )
        models.append(PoolModel(number=row.pop("pool_model"), choice=choice, **row))
    return models


def pool_model_of(db: Database, model: str, pool: int) -> PoolModel:
    (found,) = (each for each in pool_models_of(db) if (each.model, each.pool) == (model, pool))
    return found


def choices_of(db: Database) -> dict[tuple[str, str], Choice]:
    """Give the parameters in force, by the names of pool and model."""
    pools = {pool: name for name, pool in db.rows("sources.pools")}
    return {
        (pools[pool_model.pool], pool_model.model): pool_model.choice
        for pool_model in pool_models_of(db)
    }


def models_in_use(db: Database, settings: RunSettings) -> list[str]:
    """List the models that are asked for, and those that the store has."""
    models = [*settings.model, *(pool_model.model for pool_model in pool_models_of(db))]
    return list(dict.fromkeys(models)) or [DEFAULT_MODEL]


def start_pool_model(db: Database, model: str, pool: int, choice: Choice) -> None:
    """Have the model rate the pool from its first game."""
    fields = choice._asdict() | {"params": json.dumps(choice.params)}
    with db.transaction():
        db.run("pool_models.rewind", model=model, pool=pool, partition_id=0, position=0)
        revision = model_class(model).revision
        db.run("pool_models.replace", model=model, pool=pool, revision=revision, **fields)

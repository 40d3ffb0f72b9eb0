"""What a run says when its games or its settings call for something else."""

from cdn_engine.rating.context import SIDE

from ..history.partitions import partitions_of
from ..records.summary import count
from ..records.time_keys import LATEST, UNDATED
from ..runner import Observer
from ..store.database import Database
from . import sortedness
from .leaks import leaks
from .pool_models import (
    PoolModel,
    is_outgrown,
)
from .training import training_games

_GAMES_FOR_LEAKS = 50_000


def warn_of_leaks(db: Database, pool: int, columns: set[str], observer: Observer) -> None:
    suspects = sorted(columns - {SIDE})
    if suspects and (latest := training_games(db, pool, LATEST, _GAMES_FOR_LEAKS)):
        for warning in leaks(latest.games, latest.modes, latest.columns, suspects):
            observer.warn(warning)


def hint_if_sorted(db: Database, pool: int, observer: Observer) -> None:
    if any(partition.first_time_key >= UNDATED for partition in partitions_of(db, pool)[:1]):
        latest = training_games(db, pool, LATEST, sortedness.GAMES_LOOKED_AT)
        if latest and sortedness.looks_sorted(latest.games):
            observer.warn(sortedness.HINT)


def warn_if_outgrown(db: Database, pool_model: PoolModel, pool: str, observer: Observer) -> None:
    games = sum(partition.games for partition in partitions_of(db, pool_model.pool))
    fitted_on = pool_model.choice.fit_games or 0
    if is_outgrown(pool_model.choice, games):
        observer.warn(
            f"The pool {pool!r} has outgrown the fit of {pool_model.model}: it was made on "
            f"{count(fitted_on, 'game')}, and there are now {games:,}. Run `ogive fit`."
        )

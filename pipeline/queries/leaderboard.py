"""The leaderboard. Its arithmetic is the macro's, in sql/macros, so that SQL clients agree."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from ..errors import InputError, Setting
from ..runner import Observer
from ..store.database import Database
from . import lookup
from .answer import Answer
from .arguments import count_of, days_of, time_of
from .context import one_value
from .hindsight import check_hindsight


def leaderboard(
    db: Database,
    *,
    top: int | None = None,
    as_of: date | str | None = None,
    model: str | None = None,
    pool: str | None = None,
    mode: str | None = None,
    min_games: int = 0,
    active_days: float | None = None,
    days: float = 30,
    context: Mapping[str, Any] | str | None = None,
    hindsight: bool = False,
    observer: Observer | None = None,
) -> Answer:
    """Each pool's players, best first, up to `top` of them; all for 0 or None."""
    within, until = lookup.scopes(db, model, pool), time_of(as_of, Setting("as_of"))
    if until is not None or active_days is not None:
        dated = {pool for (pool,) in db.rows("queries.dated_pools")}
        if dated.isdisjoint(scope.pool for scope in within):
            flag = Setting("active_days") if until is None else Setting("as_of")
            raise InputError("the games have no dates.", flag, "Leave it out.")
    observer = observer or Observer()
    if hindsight:
        check_hindsight(db, within, observer)
    return Answer.query(
        db,
        "queries.leaderboard",
        top=count_of(top, Setting("top")),
        as_of=None if until is None else str(until),
        model=None if model is None else within[0].model,
        pool=None if pool is None else within[0].pool_name,
        mode=lookup.label(db, within, "mode", mode),
        context=None if context is None else one_value(db, within, context, observer),
        hindsight=hindsight,
        min_games=count_of(min_games, Setting("min_games")),
        active_days=None if active_days is None else days_of(active_days, Setting("active_days")),
        days=days_of(days, Setting("days")),
    )

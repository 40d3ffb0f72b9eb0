"""One player: where they stand, their curve, and their latest games."""

from typing import Any, NamedTuple

from cdn_engine.rating.conversions import Imported

from ..errors import Setting
from ..rating.pool_models import pool_model_of
from ..runner import Observer
from ..store.database import Database
from . import lookup
from .answer import Answer
from .arguments import count_of
from .explaining import Facts, explain
from .hindsight import check_hindsight

_GAME_COLUMNS = (
    *("game_id", "played_at", "mode", "teammates", "opponents", "p_win", "p_draw", "p_loss"),
    *("result", "place", "teams", "score", "rating", "change", "mean", "sd"),
)


class Career(NamedTuple):
    standing: dict[str, Any]  # their row of the leaderboard, and how many `players` it has
    curve: Answer  # after each game, oldest first
    games: Answer  # newest first


def career(
    db: Database,
    name: str,
    *,
    games: int | None = 10,
    model: str | None = None,
    pool: str | None = None,
    hindsight: bool = False,
    observer: Observer | None = None,
) -> Career:
    """Give the latest `games` games, or all for 0 or None. `hindsight` changes the curve."""
    games = count_of(games, Setting("games"))
    scope, found = lookup.players(db, lookup.scopes(db, model, pool), [name])
    player = found[name]
    who = {"model": scope.model, "pool": scope.pool, "player": player.code}
    standing = Answer.query(db, "queries.standing", **who, name=player.name, of=scope.pool_name)
    curve = Answer.query(db, "queries.curve", **who)
    start = dict(zip(("first_mean", "first_sd"), starting_skill(db, scope, player), strict=True))
    games = games or len(curve.rows)
    if hindsight:
        check_hindsight(db, [scope], observer or Observer())
        curve = Answer.query(db, "hindsight.curve", **who)
    recent = Answer.query(db, "queries.recent_games", **who, **start, games=games)
    reasons = [
        explain(Facts(scope.model, *facts)) for facts in recent.select(*Facts._fields[1:]).rows
    ]
    columns, rows = recent.select(*_GAME_COLUMNS)
    explained = [(*row, why) for row, why in zip(rows, reasons, strict=True)]
    return Career(standing.records()[0], curve, Answer(columns | {"why": str}, explained))


def newcomer_skill(model: str) -> tuple[float | None, float | None]:
    """Return a newcomer's mean and sd. Those under `paper` are not stored, so there a first game
    has no `change`."""
    return (None, None) if model == "paper" else (0.0, 1.0)


def starting_skill(
    db: Database, scope: lookup.Scope, player: lookup.FoundPlayer
) -> tuple[float | None, float | None]:
    """Return the mean and the sd before the player's first game."""
    if given := db.rows("queries.starting_skill", pool=scope.pool, player=player.code):
        return Imported(*given[0]).skill_under(pool_model_of(db, scope.model, scope.pool).build())
    return newcomer_skill(scope.model)

"""Leaderboards and careers that count the pending games too.

Places, ratings and games then come from memory, and are what the store will say. Only the store can
work out the change over a period and the likely places, so until it has those are carried forward.
"""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from cdn_engine import Standing

from ..queries.career import career
from ..queries.leaderboard import leaderboard
from .refusals import LIMITS
from .view import View

Row = dict[str, Any]

_ALWAYS_ASKED_FOR = 1_000  # rows, so that most pages and searches share one query
_PROVISIONAL_GAMES, _PROVISIONAL_SD = 10, 0.5  # as in the macro `leaderboard`


def live_leaderboard(view: View, pool: str, top: int, mode: str | None = None) -> list[Row]:
    """Give a pool's first rows. In a mode, pending games are left out."""
    stored = _stored(view, pool, top, mode)
    if mode or not view.pending_records(pool):
        return stored[:top]
    return _carried_forward(view, pool, view.memory(pool).rater.leaderboard(top), stored)


def live_leaderboards(view: View, pool: str | None, top: int, **filters: Any) -> list[Row]:
    """Give the first rows of one pool or of each, as `ogive leaderboard` lists them. With any
    filter, pending games are left out."""
    filters = {name: value for name, value in filters.items() if value is not None}
    if filters and view.publication.pools.keys() & ({pool} if pool else view.pools):
        with view.publication.reading() as db:
            return leaderboard(db, top=top, pool=pool, **filters).records()[: LIMITS.rows]
    rows = (
        row
        for each in ([pool] if pool else sorted(view.pools))
        for row in live_leaderboard(view, each, top)
    )
    return [] if filters else list(islice(rows, LIMITS.rows))


def standings(view: View, pool: str, players: Sequence[str], mode: str | None = None) -> list[Row]:
    """Give these players' rows of the leaderboard, best first."""
    stored = _stored(view, pool, LIMITS.rows if mode else 0, mode)
    found = [row for row in stored if row["player"] in players]
    if mode or (len(found) == len(players) and not view.pending_records(pool)):
        return found
    live = view.memory(pool).rater.leaderboard(players=players)
    return _carried_forward(view, pool, live, found)


def player_count(view: View, pool: str) -> int:
    if view.pending_records(pool):
        return view.memory(pool).rater.player_count
    return view.publication.pools[pool].players if pool in view.publication.pools else 0


def live_career(view: View, pool: str, player: str, games: int, model: str | None = None) -> Row:
    """Give what `ogive player --format json` prints. Under a `model`, without pending games."""
    standing, curve, recent = {}, [], []
    if view.has_stored_player(pool, player):
        found = view.publication.remembered(
            ("career", pool, player, games, model),
            lambda db: career(db, player, games=games, model=model, pool=pool),
        )
        standing, curve, recent = found.standing, found.curve.records(), found.games.records()
    if view.pending_records(pool) and (model is None or not standing):
        live = view.memory(pool).rater.leaderboard(players=[player])
        (standing,) = _carried_forward(view, pool, live, [standing] if standing else [])
        standing["players"] = player_count(view, pool)
        for game in view.pending_games(pool):
            if step := game.steps.get(player):
                recent.insert(0, row := game.seen_by(player))
                point = {name: row[name] for name in ("game_id", "played_at", "rating")}
                curve.append(
                    point | {"uncertainty": 200 * step.sd, "mean": step.mean, "sd": step.sd}
                )
    return standing | {"curve": curve[-LIMITS.rows :], "recent_games": recent[:games]}


def _stored(view: View, pool: str, top: int, mode: str | None) -> list[Row]:
    if pool not in view.publication.pools:
        return []
    top = _ALWAYS_ASKED_FOR if top <= _ALWAYS_ASKED_FOR else LIMITS.rows
    return view.publication.remembered(
        ("leaderboard", pool, top, mode),
        lambda db: leaderboard(db, top=top, pool=pool, mode=mode).records(),
    )


def _carried_forward(
    view: View, pool: str, live: Sequence[Standing], stored: Sequence[Row]
) -> list[Row]:
    earlier, model = {row["player"]: row for row in stored}, view.memory(pool).rater.model
    rows = []
    for now in live:
        then = earlier.get(str(now.player), {})
        change, best, worst = (then.get(name) for name in ("change", "best_place", "worst_place"))
        rows.append(
            {
                "place": now.place,
                "player": now.player,
                "rating": now.rating,
                "uncertainty": now.uncertainty,
                "change": None if change is None else change + now.rating - then["rating"],
                "games": now.games,
                "last_played_at": now.last_played_at,
                "mean": now.mean,
                "sd": now.sd,
                "model": model,
                "pool": pool,
                "best_place": best and min(best, now.place),
                "worst_place": worst and max(worst, now.place),
                "component": then.get("component"),
                "provisional": now.games < _PROVISIONAL_GAMES and now.sd > _PROVISIONAL_SD,
                "active": now.active,
            }
        )
    return rows

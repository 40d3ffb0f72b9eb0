"""The duels whose results would tell the most about the table."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from cdn_engine.rating.online.rater import restore
from cdn_engine.rating.tournaments.pairings import best_pairings

from ..errors import InputError, Setting
from ..queries import lookup
from ..queries.answer import Answer
from ..queries.arguments import count_of, days_of
from ..queries.restoring import saved_of
from ..records.summary import count
from ..runner import Observer
from ..store.database import Database
from .arguments import names_of, posterior_of

_MOST_PLAYERS = 1000  # the work grows as their cube
_MOST_PAIRINGS = 1000
_USUAL_PAIRINGS = 10
_COLUMNS: dict[str, Any] = {"round": int, "player_a": str, "player_b": str} | dict.fromkeys(
    ("p_win", "p_draw", "p_loss", "gain", "times_random"), float
)


def suggest(
    db: Database,
    players: str | Iterable[str] = (),
    *,
    top: int | None = None,
    overlap: bool = False,
    new: str | Iterable[str] = (),
    active_days: float = 730,
    model: str | None = None,
    pool: str | None = None,
    observer: Observer | None = None,
) -> Answer:
    """Give `top` duels among `players`, or among all who are active. Each is the best, given that
    those above it are played. Without `overlap`, nobody plays twice in a round."""
    observer, named, newcomers = observer or Observer(), names_of(players), names_of(new)
    known = [name for name in named if name not in newcomers]
    hint = "Name a newcomer as one, with --new NAME."
    scope, _ = lookup.players(db, lookup.scopes(db, model, pool), known, hint)
    found = lookup.find(db, [scope], [*named, *newcomers])[scope]
    chosen = {found[name].name if name in found else name for name in (*named, *newcomers)}
    days = days_of(active_days, Setting("active_days"))
    where = {"model": scope.model, "pool": scope.pool, "days": days}
    active = [name for (name,) in db.rows("outlook.active", **where) if name not in chosen]
    if len(chosen) > _MOST_PLAYERS:
        raise InputError(
            f"{len(chosen):,} players are named.", "", f"Name up to {_MOST_PLAYERS:,}."
        )
    table = sorted([*chosen, *active][:_MOST_PLAYERS])
    available = np.array([name in chosen or not named for name in table])
    if available.sum() < 2:
        fix = "Name two or more, or none for all." if named else "Raise --active-days."
        raise InputError("A pairing needs two players.", "", fix)
    wanted = min(_USUAL_PAIRINGS, int(available.sum()) // 2) if top is None else top
    wanted = count_of(wanted, Setting("top")) or int(available.sum()) // 2
    if wanted > _MOST_PAIRINGS:
        raise InputError(
            f"{wanted:,} are too many.", Setting("top"), f"Give up to {_MOST_PAIRINGS:,}."
        )

    saved = saved_of(db, scope)
    pairings = best_pairings(posterior_of(saved, table), available, wanted, in_rounds=not overlap)
    is_cut = len(chosen) + len(active) > len(table)
    observer.note(
        f"Chosen among {count(int(available.sum()), 'player')}, for a table of {len(table):,}"
        + " who played most lately." * is_cut
        + "." * (not is_cut)
    )
    rater, rows = restore(saved), []
    for number, a, b, gain, usual_gain in pairings:
        chances = rater.predict([table[a], table[b]]).pair(0, 1)
        times = gain / usual_gain if usual_gain > 0 else None
        rows.append((number, table[a], table[b], *chances, gain, times))
    return Answer(_COLUMNS, rows)

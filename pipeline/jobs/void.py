"""Strikes games out. That outlasts later runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from ..errors import InputError
from ..ingest.log import Log
from ..queries.arguments import name_of
from ..records.time_keys import now
from ..runner import Observer
from .finding import find_player, one_pool, pool_code

_MADE_UP_ID = re.compile(r"(.+-)\d{3,}(-[0-9a-f]{6})")


@dataclass(frozen=True)
class Void:
    """Strike games out or, with `undo`, let them count again."""

    game_ids: Sequence[str]
    pool: str | None = None
    undo: bool = False
    observer: Observer = field(default_factory=Observer, repr=False)

    def __call__(self, log: Log) -> None:
        db = log.db
        pool = pool_code(db, self.pool) if self.pool is not None else None
        for game_id in dict.fromkeys(name_of(given, "game") for given in self.game_ids):
            voided = db.rows("edits.find_void", game_id=game_id, pool=pool)
            if self.undo:
                if not voided:
                    raise InputError("it is not void.", f"game {game_id}", "See the table `voids`.")
                db.run("edits.unvoid", game_id=game_id, pool=one_pool(db, voided, game_id))
                continue
            shape = _MADE_UP_ID.fullmatch(game_id)
            prefix, suffix = shape.groups() if shape and not voided else (None, None)
            found = db.rows(
                "edits.find_game", game_id=game_id, pool=pool, prefix=prefix, suffix=suffix
            )
            if not found and voided:
                self.observer.note(f"The game {game_id} is void already.")
                continue
            if not found or len({row[0] for row in found}) < len(found):
                raise InputError(
                    "no game that counts has this id.",
                    f"game {game_id}",
                    "Look it up in the table `participants`, or with `ogive player NAME`.",
                )
            one_pool(db, found, game_id)
            chosen = pl.DataFrame({"game": found[0][1], "game_id": game_id})
            db.run("edits.void", chosen=chosen, player=None, now=now())


@dataclass(frozen=True)
class VoidPlayer:
    """Strike out all the games that a player has played so far or, with `undo`, take that back."""

    player: str
    pool: str | None = None
    undo: bool = False

    def __call__(self, log: Log) -> None:
        db = log.db
        pool, names, player = find_player(db, self.player, self.pool)
        aliases = np.flatnonzero(names.player == names.player[player])
        games = db.frame("edits.games_of_aliases", pool=pool, aliases=aliases.tolist())
        earlier = db.value("edits.unvoid_player", pool=pool, names=names.aliases[aliases].to_list())
        if self.undo and not earlier:
            fix = "Give the ids of single games, from the table `voids`."
            raise InputError(
                "this player's games were never struck out together.", self.player, fix
            )
        if not self.undo:
            db.run("edits.void", chosen=games, player=names.aliases[player], now=now())


def void_of(
    game_ids: Sequence[str], player: str | None, pool: str | None, undo: bool, observer: Observer
) -> Void | VoidPlayer:
    """Give the edit that strikes out these games, or else this player's."""
    if bool(game_ids) == (player is not None):
        cause = "Both games and a player are named." if game_ids else "No game is named."
        raise InputError(cause, "", "Give ids from the table `games`, or else --player.")
    return (
        Void(game_ids, pool, undo, observer) if player is None else VoidPlayer(player, pool, undo)
    )

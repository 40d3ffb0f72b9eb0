"""Matches a changed source's games with those in the log, and decides what becomes of the rest."""

import numpy as np
import polars as pl

from ..store.database import Database
from .catalog import ChangedSource
from .encoding import Encoded
from .lineage import gone_of
from .versions import Change, Versions


class NextBatchError(Exception):
    """The file that is being read holds other games than before, not a new version of them."""


def keys(part: Encoded) -> pl.DataFrame:
    """What games are matched by. `players` is worked out as `reread.match` does it for the log."""
    alias, sizes = (
        part.participants["alias"].to_numpy().astype(np.int64),
        part.games["participants"],
    )
    words = (alias + 1) * (alias + 40503) % 2147483647
    players = np.add.reduceat(words, (sizes.cum_sum() - sizes).to_numpy())
    keys = part.games.select("pool", "time_key", "game_id", "content_hash", "ordinal", "line")
    return keys.with_columns(players=players)


def compare(
    db: Database, arrival: ChangedSource, aliases: pl.Series | None
) -> tuple[Change, list[str]]:
    """Make the tables that `reread.apply` needs from `incoming`, which holds the `keys`. Also gives
    the ids of the games that have left the file but still count."""
    source, comparable = arrival.entry.source, not arrival.other_options
    versions, kept = Versions(db, source), list[str]()
    first, last = (comparable and versions.dropped()) or (0, -1)
    if versions.undated:  # before the match, or chance would pair some with new games
        db.run("reread.slide", source=source, first=first, last=last)
        kept += _keep(db, source)
    db.run("reread.match", source=source)
    change = versions.change(aliases) if comparable else Change.EDITED
    if change is Change.NEXT_BATCH:
        raise NextBatchError
    whole = arrival.reinterpreted or change is Change.REDATED
    db.run("reread.withdraw", whole=whole, first=first, last=last)
    kept += _keep(db, source)
    db.run("reread.renumber")
    holders = [holder for (holder,) in db.rows("reread.copies", source=source)]
    db.run("reread.still_counting", gone=gone_of(db, holders))
    return change, [*kept, *db.frame("reread.kept")["game_id"]]


def _keep(db: Database, source: int) -> list[str]:
    """Mark the games of the table `keeping` as having left the file, and give their ids."""
    if not db.value("reread.any_to_keep"):
        return []
    db.run("reread.keep", source=source)
    return db.frame("reread.kept")["game_id"].to_list()

"""Applies a stream's changed records to the log. Each speaks for its own game, and for no other."""

import polars as pl

from .diff import SYNC, diff
from .incoming import Incoming
from .log import Log


def revise(log: Log, source: int, incoming: Incoming) -> tuple[int, int]:
    """Add, correct and remove the games that a delivery names. A record that is sent again as it
    was changes nothing. Gives the source's growth in games, and how many rejects were cleared."""
    keys = incoming.keys
    ended = _ended(incoming)
    named = pl.concat([keys["game_id"], ended]).to_frame("game_id")
    stored = _stored(log, source, named).join(
        keys.select("pool", "game_id", is_sent=True), on=["pool", "game_id"], how="left"
    )  # another pool may use the same ids
    stored = stored.filter(pl.col("is_sent") | pl.col("game_id").is_in(ended.implode()))
    is_known = keys["game_id"].is_in(stored["game_id"].implode())
    changes = diff(stored, keys.filter(is_known), SYNC)
    added = pl.concat([changes.added["ordinal"], keys["ordinal"].filter(~is_known)])
    log.delete(pl.concat([changes.corrected["game"], changes.removed["game"]]))
    new = pl.concat([changes.corrected["ordinal_new"], added])
    wanted = pl.col("ordinal").is_in(new.implode())
    shift = log.db.value("log.undated_shift", source=source)
    log.take_from(incoming.batches(), source, wanted, changes.unchanged, shift)
    cleared = log.db.value("sources.clear_rejects_of", source=source, named=named)
    return len(added) - changes.removed.height, cleared


def remove_ended(log: Log, source: int, incoming: Incoming) -> None:
    """Remove the games whose records are still there, but can no longer be rated."""
    counting = incoming.keys.select("game_id")
    ended = _ended(incoming).to_frame("game_id").join(counting, on="game_id", how="anti")
    if ended.height:
        log.delete(_stored(log, source, ended)["game"])


def _ended(incoming: Incoming) -> pl.Series:
    """Give the ids of the records that were withdrawn or set aside. All must have been read."""
    withdrawn = pl.Series("game_id", list(incoming.delivery.withdrawn), pl.String)
    return pl.concat([withdrawn, incoming.rejects.get_column("game_id", default=withdrawn.clear())])


def _stored(log: Log, source: int, named: pl.DataFrame) -> pl.DataFrame:
    keys = log.db.frame("log.keys_of_ids", source=source, named=named)
    return keys.with_columns(line_up=pl.lit(0, pl.UInt64))

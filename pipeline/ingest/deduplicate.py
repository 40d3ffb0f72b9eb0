"""Decides which logged games count, and marks the pools in which that has changed."""

from typing import NamedTuple

import polars as pl

from ..history.order import sources_by_name
from ..history.pool_names import PoolNames
from ..records.summary import count
from ..runner import Observer
from ..store.database import Database


class Replaced(NamedTuple):
    """Games whose ids a later source has just given to other content."""

    games: int = 0
    unlike: int = 0  # those of which both the time and the content have changed


def deduplicate(db: Database, first_new: int, observer: Observer) -> Replaced:
    """Apply repeats, corrections, voids and merges, where games from the number `first_new` on are
    new to the log."""
    clashes = db.value("deduplicate.clashes")
    sources, replaced = sources_by_name(db), Replaced()
    db.run("deduplicate.start")
    if len(sources) > 1:
        order = pl.DataFrame({"source": sources}).with_row_index("source_rank")
        with db.lend("source_order", order):
            db.run("deduplicate.supersede", first_new=first_new)
        replaced = Replaced(*db.rows("deduplicate.new_superseded")[0])
    if db.value("edits.any_voids"):
        db.run("deduplicate.void")
    if (aliases := _aliases(db)).height:
        with db.lend("aliases", aliases):
            db.run("deduplicate.clash")
    db.run("deduplicate.apply", first_new=first_new)

    if (clashes := db.value("deduplicate.clashes") - clashes) > 0:
        observer.warn(
            f"{count(clashes, 'game')} set aside, since two names that are one player both "
            "play in them. See the table `rejects`; `ogive merge --undo` brings them back."
        )
    if len(sources) > 1 and (alike := db.value("deduplicate.look_alikes", first_new=first_new)):
        observer.warn(
            f"{count(alike, 'new game')} with no id had the time and the players of a game from "
            "another source, but another result. Both count. To correct a game that has no id, "
            "edit it in its own file, or strike the wrong one out with `ogive void`."
        )
    return replaced


def _aliases(db: Database) -> pl.DataFrame:
    """The aliases of players who go by several, in the pools that have merges."""
    frames = [pl.DataFrame(schema=dict.fromkeys(("pool", "alias", "player"), pl.Int64))]
    for pool in {row[0] for row in db.rows("edits.merges")}:
        player = pl.DataFrame({"player": PoolNames.load(db, pool).player})
        aliases = player.select(pool=pl.lit(pool, pl.Int64), alias=pl.int_range(pl.len()))
        frames.append(aliases.hstack(player).filter(player.is_duplicated()))
    return pl.concat(frames)

"""Decides which logged games count, and marks the pools in which that has changed."""

import polars as pl

from ..names import natural_key
from ..partitioning.roster import Roster
from ..runner import Observer
from ..store.database import Database
from ..summary import count


def recount(db: Database, first_new: int, observer: Observer) -> int:
    """Apply repeats, corrections, voids and merges, where games from the number `first_new` on are
    new to the log. Gives the number of games that a later source has just corrected."""
    clashes = db.value("counting.clashes")
    sources = sorted(db.rows("sources.known"), key=lambda row: natural_key(row[1]))
    corrected = 0
    db.run("counting.start")
    if len(sources) > 1:
        order = pl.DataFrame({"source": [row[0] for row in sources]}).with_row_index("source_rank")
        with db.lend("source_order", order):
            db.run("counting.supersede", first_new=first_new)
        corrected = db.value("counting.new_superseded")
    if db.value("edits.any_voids"):
        db.run("counting.void")
    if (aliases := _aliases(db)).height:
        with db.lend("aliases", aliases):
            db.run("counting.clash")
    db.run("counting.apply", first_new=first_new)

    if (clashes := db.value("counting.clashes") - clashes) > 0:
        observer.warn(
            f"{count(clashes, 'game')} set aside, since two names that are one player both "
            "play in them. See the table `rejects`; `ogive merge --undo` brings them back."
        )
    if len(sources) > 1 and (alike := db.value("counting.look_alikes", first_new=first_new)):
        observer.warn(
            f"{count(alike, 'new game')} with no id had the time and the players of a game from "
            "another source, but another result. Both count. To correct a game that has no id, "
            "edit it in its own file, or strike the wrong one out with `ogive void`."
        )
    return int(corrected)


def _aliases(db: Database) -> pl.DataFrame:
    """The spellings of players who go by several, in the pools that have merges."""
    frames = [pl.DataFrame(schema=dict.fromkeys(("pool", "spelling", "player"), pl.Int64))]
    for pool in {row[0] for row in db.rows("edits.merges")}:
        player = pl.DataFrame({"player": Roster.load(db, pool).player})
        spellings = player.select(pool=pl.lit(pool, pl.Int64), spelling=pl.int_range(pl.len()))
        frames.append(spellings.hstack(player).filter(player.is_duplicated()))
    return pl.concat(frames)

"""Judges by content which earlier source a file continues, since a name can mislead both ways:
a sheet is edited and saved under a new name, and a log is overwritten with the next batch.

This matters only for games with no ids. In doubt a game is kept, and the run says so.
"""

from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ..store.database import Database
from .ledger import Entry, entries

_COMPARED = 2000  # games or seats, from the start of each version
_LONG_RUN = 10  # games in a row that two batches will not have in common by chance


class NextBatchError(Exception):
    """The file that is being read holds other games than before, not a new version of them."""


class Forerunner(NamedTuple):
    """An earlier source of which a new one holds all, or nearly all, the games."""

    entry: Entry
    gone: bool  # its file is no longer there
    undated: bool


def forerunner(db: Database, first_new: int, candidates: Collection[int]) -> Forerunner | None:
    """Of the games logged from the number `first_new` on. One whose file is gone is preferred."""
    known = {entry.source: entry for entry in entries(db)}
    holders = {entry.name: entry for entry in known.values()}
    found = [
        Forerunner(entry, holders[entry.name] != entry or not Path(entry.name).exists(), undated)
        for source, undated in db.rows("lineage.forerunners", first_new=first_new)
        if source in candidates and (entry := known[source]).stamp
    ]
    return max(found, key=lambda each: each.gone, default=None)


def require_same_games(db: Database, source: int, spellings: pl.Series | None) -> None:
    """Raise `NextBatchError` unless the file that has just been matched with its games in the log
    is a version of them. `spellings` are those of its first seats."""
    unrelated, doubtful = db.rows("lineage.doubts")[0]
    if unrelated or (doubtful and not (_same_players(db, source, spellings) or _same_run(db))):
        raise NextBatchError


def _same_players(db: Database, source: int, spellings: pl.Series | None) -> bool:
    """Most seats have the player that they had, as when a column has been added or mended."""
    old = db.frame("lineage.spellings", source=source, most=_COMPARED)["spelling"]
    new = [] if spellings is None else spellings.head(len(old)).to_list()
    return 2 * sum(a == b for a, b in zip(old, new, strict=False)) > len(old)


def _same_run(db: Database) -> bool:
    """Many games follow one another as they did, as when rows have been added or cut."""
    old, new = (_digests(db, version) for version in ("old", "new"))
    longest = SequenceMatcher(None, old, new, autojunk=False).find_longest_match().size
    return longest >= min(_LONG_RUN, max(len(old) / 2, 2))


def _digests(db: Database, version: str) -> Sequence[int]:
    return [digest for (digest,) in db.rows(f"lineage.{version}_digests", most=_COMPARED)]

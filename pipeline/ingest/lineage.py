"""Judges by content which earlier source a new file continues, as when a sheet is edited and saved
under another name. This matters only for games with no ids."""

from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from ..store.database import Database
from .catalog import SourceRecord, entries


class Forerunner(NamedTuple):
    """An earlier source of which a new one holds all, or nearly all, the games."""

    entry: SourceRecord
    gone: bool  # its file is no longer there
    undated: bool


def forerunner(db: Database, first_new: int, candidates: Collection[int]) -> Forerunner | None:
    """Of the games logged from the number `first_new` on. One whose file is gone is preferred."""
    found = {
        source: undated
        for source, undated in db.rows("lineage.forerunners", first_new=first_new)
        if source in candidates
    }
    if not found:
        return None
    known, gone = {entry.source: entry for entry in entries(db)}, gone_of(db, found)
    files = (Forerunner(known[n], n in gone, found[n]) for n in found if known[n].stamp)
    return max(files, key=lambda each: each.gone, default=None)


def gone_of(db: Database, sources: Collection[int]) -> list[int]:
    """Those of the sources whose file has been removed, or has been overwritten by another's."""
    known = entries(db) if sources else []
    holders = {entry.name: entry for entry in known}
    return [
        entry.source
        for entry in known
        if entry.source in sources and entry.stamp
        if holders[entry.name] != entry or not Path(entry.name).exists()
    ]

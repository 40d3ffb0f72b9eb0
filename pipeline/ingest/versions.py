"""Tells what has become of a file with no ids: it may have been edited, have moved on like a
window over a longer log, or have been overwritten with the next batch of games."""

from difflib import SequenceMatcher
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import polars as pl

from ..store.database import Database
from .content_hash import Words

_COMPARED = 2000  # games or participants, from the start of each version
_LONG_RUN = 10  # games in a row that two batches will not have in common by chance
_LEAST_UNDATED_OVERLAP = 5  # between two positions of a window
_MOST_SHIFTS_TRIED = 1000


class Change(Enum):
    EDITED = auto()
    PROBABLY_EDITED = auto()
    REDATED = auto()  # the same games under other dates
    NEXT_BATCH = auto()


class _Overlap(NamedTuple):
    """Of the games that the file held."""

    games: int
    unchanged: int
    mended: int
    added: int
    kinds: int  # that differ in content
    one_instant: bool
    undated: bool
    bare: bool
    same_start: bool


class Versions:
    """A source's games as they are in the log, and as they are in the table `incoming`."""

    def __init__(self, db: Database, source: int) -> None:
        self._db, self._source = db, source
        self._old = db.frame("lineage.old_games", source=source)
        self._new = db.frame("lineage.new_games")
        self.undated = self._old["undated"].any()

    def dropped(self) -> tuple[int, int] | None:
        """If the file has only lost games at one end and gained some at the other, the first and
        the last ordinal of those that it lost."""
        old, new = self._old["key"].to_numpy(), self._new["key"].to_numpy()
        least = _LEAST_UNDATED_OVERLAP if self.undated else 1
        for step in (1, -1):
            if (shift := _shift(old[::step], new[::step], least)) is not None:
                lost = self._old["ordinal"].to_numpy()[::step][:shift]
                return (int(lost.min()), int(lost.max())) if shift else None
        return None

    def change(self, aliases: pl.Series | None) -> Change:
        """Needs matched games. `aliases` are those of its first rows."""
        if self._old.is_empty():  # every game had an id
            return Change.EDITED
        seen = _Overlap(*self._db.rows("lineage.overlap")[0])
        lost = seen.games - seen.unchanged
        if not lost or not seen.bare:
            return Change.EDITED
        if seen.undated:
            # Among few players, two batches have many results in common by chance.
            if seen.unchanged and lost < max(2, seen.games / 10):
                return Change.EDITED
            varied = seen.kinds >= 0.9 * seen.games and seen.unchanged > max(lost, seen.added)
            alike = varied or self._same_run(seen) or self._same_players(aliases)
            return Change.PROBABLY_EDITED if alike else Change.NEXT_BATCH
        if seen.unchanged > (lost if seen.one_instant and seen.added else 0):
            return Change.EDITED
        if 2 * (seen.unchanged + seen.mended) > seen.games:
            return Change.PROBABLY_EDITED if seen.one_instant else Change.EDITED
        if seen.same_start and self._same_players(aliases):
            return Change.PROBABLY_EDITED
        return Change.REDATED if seen.kinds > 2 and self._same_run(seen) else Change.NEXT_BATCH

    def _same_players(self, aliases: pl.Series | None) -> bool:
        """Most rows have the player that they had, as when a column has been added or mended."""
        old = self._db.frame("lineage.aliases", source=self._source, most=_COMPARED)["alias"]
        new = [] if aliases is None else aliases.head(len(old)).to_list()
        return 2 * sum(a == b for a, b in zip(old, new, strict=False)) > len(old)

    def _same_run(self, seen: _Overlap) -> bool:
        """Many games follow one another as they did, as when rows have been added or cut."""
        old, new = (
            games["content_hash"].head(_COMPARED).to_list() for games in (self._old, self._new)
        )
        longest = SequenceMatcher(None, old, new, autojunk=False).find_longest_match().size
        enough = min(_LONG_RUN, len(old) * 0.75, len(old) if seen.added else len(new))
        return longest >= max(enough, 3)


def _shift(old: Words, new: Words, least: int) -> int | None:
    """How few of the first games of `old` must go for `new` to start with the rest and go on."""
    starts = np.flatnonzero(old == new[0]) if len(new) else np.empty(0, np.int64)
    for shift in starts[:_MOST_SHIFTS_TRIED].tolist():
        rest = len(old) - shift
        if (not shift or least <= rest < len(new)) and np.array_equal(old[shift:], new[:rest]):
            return int(shift)
    return None

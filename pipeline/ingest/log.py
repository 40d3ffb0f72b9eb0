"""Writes one source's games to the log, in place of what that source said before."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

from ..records.game_table import Batch
from ..records.time_keys import UNDATED
from ..store.database import Database
from .catalog import ChangedSource
from .encoding import Encoded, Encoder
from .matching import compare, keys
from .versions import Change


class Taken(NamedTuple):
    """What one source held, and what that changed."""

    games: int
    rejected: int
    corrected: int = 0
    withdrawn: int = 0
    unlike: int = 0  # of the corrected, those of which both the time and the content have changed
    unvoided: int = 0  # void games with no id that have given way to others
    still_counting: Sequence[str] = ()  # ids of games that are no longer in the source
    doubted: bool = False  # that it is a new version, and not the next batch


class Log:
    """Use it within a transaction, and make a new one after a rollback."""

    def __init__(self, db: Database, scratch: Path, next_game: int) -> None:
        self._db, self._scratch = db, scratch
        self._encoder = Encoder(db)
        self.next_game = next_game

    def take(self, arrival: ChangedSource, batches: Iterable[Batch]) -> Taken:
        source = arrival.entry.source
        self._games = self._rejected = 0
        with ThreadPoolExecutor(1) as reader:
            encoded = self._encode(_read_ahead(batches, reader), source)
            if arrival.before is not None:
                return self._replace(encoded, arrival)
            for part in encoded:
                self._append(part, source)
        return Taken(self._games, self._rejected)

    def _encode(self, batches: Iterable[Batch], source: int) -> Iterator[Encoded]:
        for games, rejects in batches:
            self._db.append("_ogive.rejects", rejects, source=source)
            self._rejected += rejects.height
            if games.height:
                encoded = self._encoder.encode(games, source)
                self._games += encoded.games.height
                yield encoded

    def _append(self, encoded: Encoded, source: int) -> None:
        games, participants = encoded
        numbers = np.arange(self.next_game, self.next_game + games.height)
        self.next_game += games.height
        sizes = games["participants"].to_numpy()
        self._db.append("_ogive.game_log", games.with_columns(game=numbers), source=source)
        time_keys = np.repeat(games["time_key"].to_numpy(), sizes)
        participants = participants.with_columns(game=np.repeat(numbers, sizes), time_key=time_keys)
        self._db.append("_ogive.participant_log", participants)

    def _replace(self, parts: Iterable[Encoded], arrival: ChangedSource) -> Taken:
        """Which games differ is known only at the end, so until then the batches wait on disk."""
        db, source = self._db, arrival.entry.source
        db.run("reread.start")
        spilled, aliases = [], None
        for number, part in enumerate(parts):
            aliases = part.participants["alias"] if aliases is None else aliases
            db.append("incoming", keys(part))
            spilled.append([self._scratch / f"{name}-{number}.arrow" for name in Encoded._fields])
            for table, path in zip(part, spilled[-1], strict=True):
                table.write_ipc(path, compression="lz4")
        change, kept = compare(db, arrival, aliases)
        if shift := db.value("reread.undated_shift"):
            db.run("reread.shift", shift=shift)
        counts = [number or 0 for number in db.rows("reread.counts")[0]]
        wanted = db.frame("reread.wanted")["ordinal"]
        db.run("reread.apply")
        time_key = pl.col("time_key") + (pl.col("time_key") >= UNDATED).cast(pl.Int64) * shift
        for paths in spilled:
            games, participants = Encoded(*(pl.read_ipc(path.read_bytes()) for path in paths)).only(
                wanted
            )
            self._append(Encoded(games.with_columns(time_key), participants), source)
            for path in paths:
                path.unlink()
        doubted = change is not Change.EDITED
        return Taken._make([self._games, self._rejected, *counts, kept, doubted])


def _read_ahead(batches: Iterable[Batch], reader: ThreadPoolExecutor) -> Iterator[Batch]:
    """Parse the next batch on another core while this one is written."""
    remaining = iter(batches)
    batch = next(remaining, None)
    while batch is not None:
        following = reader.submit(lambda: next(remaining, None))
        yield batch
        batch = following.result()

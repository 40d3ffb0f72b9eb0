"""A source as it has just been read, on its way into the log."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from pathlib import Path

import polars as pl

from ..records.fixtures import LastPlayed
from ..records.game_table import GAME_SCHEMA, REJECT_SCHEMA
from ..sources.source import Delivery
from ..store.database import Database
from .encoding import Encoded, encode


class Incoming:
    """A delivery's games, with codes for their names. They go straight to the log if nobody asks
    for their `keys`. Otherwise all but the first batch wait on disk while they are compared."""

    def __init__(self, db: Database, delivery: Delivery, scratch: Path) -> None:
        self.delivery, self._db, self._scratch = delivery, db, scratch
        self.games, self.rejects = 0, pl.DataFrame(schema=REJECT_SCHEMA)  # as far as it is read
        self.last_played = LastPlayed()
        self._unread = self._encode()
        self._waiting: list[Encoded | list[Path]] = []

    @cached_property
    def keys(self) -> pl.DataFrame:
        """What `diff` compares."""
        keys = []
        for batch in self._unread:
            keys.append(batch.keys())
            self._waiting.append(self._spill(batch) if self._waiting else batch)
        nothing = pl.DataFrame(schema=GAME_SCHEMA)
        return pl.concat(keys or [encode(self._db, nothing).keys()]).sort("ordinal")

    def batches(self) -> Iterator[Encoded]:
        """Give each batch, once."""
        while self._waiting:
            if isinstance(batch := self._waiting.pop(0), Encoded):
                yield batch
            else:
                yield Encoded(*(pl.read_ipc(path.read_bytes()) for path in batch))
        yield from self._unread

    def _encode(self) -> Iterator[Encoded]:
        """Parse the next batch on another core while this one is encoded and written."""
        remaining = self.delivery.reading.batches
        with ThreadPoolExecutor(1) as reader:
            batch = next(remaining, None)
            while batch is not None:
                following = reader.submit(next, remaining, None)
                self.rejects = pl.concat([self.rejects, batch.rejects], how="diagonal")
                if batch.games.height:
                    self.last_played = self.last_played.after(batch.games)
                    encoded = encode(self._db, batch.games)
                    self.games += encoded.games.height
                    yield encoded
                batch = following.result()

    def _spill(self, batch: Encoded) -> list[Path]:
        paths = [self._scratch / f"{name}-{len(self._waiting)}.arrow" for name in Encoded._fields]
        for table, path in zip(batch, paths, strict=True):
            table.write_ipc(path, compression="lz4")
        return paths

"""Saved states from which a replay can start, so that it need not start from the first game."""

import io
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np
import polars as pl
from numpy.lib.format import header_data_from_array_1_0, write_array_header_1_0

from cdn_engine.rating.games import Ints
from cdn_engine.rating.model import State

from .database import Database

_PIECE_BYTES = 256


class Snapshot(NamedTuple):
    """A track between two partitions."""

    part: int  # the partition that comes next
    state: State
    tally: Ints  # a row for each player (see `rating.tally`)

    def copy(self) -> "Snapshot":
        return Snapshot(self.part, self.state.copy(), self.tally.copy())


def is_worth_keeping(part: int, partitions: int) -> bool:
    """Keep snapshots at gaps that double into the past: log2(partitions) of them, the newest two
    always, and from any partition one that is at most three times as far from the end."""
    return part > 0 and partitions - part < 2 * (part & -part)


def save(db: Database, model: str, pool: int, snapshot: Snapshot) -> None:
    pieces = pl.Series("piece", [], pl.Binary)
    for block in _blocks(snapshot):
        if whole := len(block) - len(block) % _PIECE_BYTES:
            table = np.frombuffer(block[:whole], np.uint8).reshape(-1, _PIECE_BYTES)
            pieces.append(pl.Series(table).arr.to_list().cast(pl.Binary))
        pieces.append(pl.Series([bytes(block[whole:])], dtype=pl.Binary))
    rows = pieces.to_frame().with_row_index("i")
    db.append("_ogive.snapshots", rows, model=model, pool=pool, part=snapshot.part)


def load(db: Database, model: str, pool: int, at_most: int) -> Snapshot | None:
    """The latest snapshot that is not past the partition `at_most`."""
    part = max((part for part in parts(db, model, pool) if part <= at_most), default=None)
    if part is None:
        return None
    buffer = io.BytesIO()
    buffer.writelines(
        db.frame("store.snapshot", model=model, pool=pool, part=part).sort("i")["piece"]
    )
    buffer.seek(0)
    return _read(part, buffer)


def parts(db: Database, model: str, pool: int) -> list[int]:
    return [part for (part,) in db.rows("store.snapshot_parts", model=model, pool=pool)]


def drop(db: Database, model: str, pool: int, part: int) -> None:
    db.run("store.drop_snapshot", model=model, pool=pool, part=part)


def save_file(path: Path, snapshot: Snapshot) -> None:
    """A file is much cheaper than rows, and serves to carry on after an interruption."""
    partial, checksum = path.with_suffix(".part"), 0
    with partial.open("wb") as file:
        for block in (memoryview(snapshot.part.to_bytes(8)), *_blocks(snapshot)):
            file.write(block)
            checksum = zlib.crc32(block, checksum)
        file.write(checksum.to_bytes(4))
    partial.replace(path)


def load_file(path: Path) -> Snapshot | None:
    """None if there is no file, or a crash has damaged it."""
    data = path.read_bytes() if path.exists() else b""
    if len(data) < 12 or data[-4:] != zlib.crc32(memoryview(data)[:-4]).to_bytes(4):
        return None
    file = io.BytesIO(data)
    return _read(int.from_bytes(file.read(8)), file)


def _blocks(snapshot: Snapshot) -> Iterator[memoryview]:
    """The arrays in numpy's file format, one after another, without copying them."""
    for array in map(np.ascontiguousarray, (*snapshot.state, snapshot.tally)):
        write_array_header_1_0(header := io.BytesIO(), header_data_from_array_1_0(array))
        yield header.getbuffer()
        yield array.reshape(-1).view(np.uint8).data


def _read(part: int, file: BinaryIO) -> Snapshot:
    *state, tally = (np.load(file, allow_pickle=False) for _ in range(len(State._fields) + 1))
    return Snapshot(part, State(*state), tally)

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
_CHECKSUM_BYTES = 4


class Checkpoint(NamedTuple):
    """A pool model between two partitions."""

    partition_id: int  # the partition that comes next
    state: State
    player_counts: Ints  # a row for each player (see `rating.player_counts`)

    def copy(self) -> "Checkpoint":
        return Checkpoint(self.partition_id, self.state.copy(), self.player_counts.copy())


def is_worth_keeping(partition_id: int, partitions: int) -> bool:
    """Keep checkpoints at gaps that double into the past: log2(partitions) of them, the newest two
    always, and from any partition one that is at most three times as far from the end."""
    return partition_id > 0 and partitions - partition_id < 2 * (partition_id & -partition_id)


def save(db: Database, model: str, pool: int, checkpoint: Checkpoint) -> None:
    pieces = pl.Series("piece", [], pl.Binary)
    for block in _blocks(checkpoint):
        if whole := len(block) - len(block) % _PIECE_BYTES:
            table = np.frombuffer(block[:whole], np.uint8).reshape(-1, _PIECE_BYTES)
            pieces.append(pl.Series(table).arr.to_list().cast(pl.Binary))
        pieces.append(pl.Series([bytes(block[whole:])], dtype=pl.Binary))
    rows = pieces.to_frame().with_row_index("i")
    db.append(
        "_ogive.checkpoints", rows, model=model, pool=pool, partition_id=checkpoint.partition_id
    )


def load(db: Database, model: str, pool: int, at_most: int) -> Checkpoint | None:
    """The latest checkpoint that is not past the partition `at_most`."""
    partition_id = max(
        (partition_id for partition_id in parts(db, model, pool) if partition_id <= at_most),
        default=None,
    )
    if partition_id is None:
        return None
    buffer = io.BytesIO()
    buffer.writelines(
        db.frame("store.checkpoint", model=model, pool=pool, partition_id=partition_id).sort("i")[
            "piece"
        ]
    )
    buffer.seek(0)
    return _read(partition_id, buffer)


def parts(db: Database, model: str, pool: int) -> list[int]:
    return [
        partition_id
        for (partition_id,) in db.rows("store.checkpoint_parts", model=model, pool=pool)
    ]


def drop(db: Database, model: str, pool: int, partition_id: int) -> None:
    db.run("store.drop_checkpoint", model=model, pool=pool, partition_id=partition_id)


def save_file(path: Path, checkpoint: Checkpoint) -> None:
    """A file is much cheaper than rows, and serves to carry on after an interruption."""
    partial, checksum = path.with_suffix(".part"), 0
    with partial.open("wb") as file:
        for block in (memoryview(checkpoint.partition_id.to_bytes(8)), *_blocks(checkpoint)):
            file.write(block)
            checksum = zlib.crc32(block, checksum)
        file.write(checksum.to_bytes(4))
    partial.replace(path)


def load_file(path: Path) -> Checkpoint | None:
    """None if there is no file, or a crash has damaged it."""
    data = path.read_bytes() if path.exists() else b""
    if len(data) < 12 or data[-4:] != zlib.crc32(memoryview(data)[:-4]).to_bytes(4):
        return None
    file = io.BytesIO(data)
    return _read(int.from_bytes(file.read(8)), file)


def _blocks(checkpoint: Checkpoint) -> Iterator[memoryview]:
    """The arrays in numpy's file format, one after another, without copying them."""
    for array in map(np.ascontiguousarray, (*checkpoint.state, checkpoint.player_counts)):
        write_array_header_1_0(header := io.BytesIO(), header_data_from_array_1_0(array))
        yield header.getbuffer()
        yield array.reshape(-1).view(np.uint8).data


def _read(partition_id: int, file: BinaryIO) -> Checkpoint:
    """Read a checkpoint. The state of format 1 had only four arrays, and `Model.upgraded_state`
    converts it; the later arrays are then left empty."""
    arrays, start, end = [], file.tell(), file.seek(0, io.SEEK_END)
    file.seek(start)
    while file.tell() < end - _CHECKSUM_BYTES:
        arrays.append(np.load(file, allow_pickle=False))
    *state, player_counts = arrays
    return Checkpoint(partition_id, State(*state, *State.empty()[len(state) :]), player_counts)

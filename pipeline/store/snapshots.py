"""Saved states from which a replay can start, so that it need not start from the first game."""

import io
import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl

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
    data = _to_bytes(snapshot)
    pieces = [data[at : at + _PIECE_BYTES] for at in range(0, len(data), _PIECE_BYTES)]
    rows = pl.DataFrame({"piece": pieces}, {"piece": pl.Binary}).with_row_index("i")
    db.append("_ogive.snapshots", rows, model=model, pool=pool, part=snapshot.part)


def load(db: Database, model: str, pool: int, at_most: int) -> Snapshot | None:
    """The latest snapshot that is not past the partition `at_most`."""
    part = max((part for part in parts(db, model, pool) if part <= at_most), default=None)
    if part is None:
        return None
    pieces = db.rows("store.snapshot", model=model, pool=pool, part=part)
    return _from_bytes(part, b"".join(piece for _, piece in sorted(pieces)))


def parts(db: Database, model: str, pool: int) -> list[int]:
    return [part for (part,) in db.rows("store.snapshot_parts", model=model, pool=pool)]


def drop(db: Database, model: str, pool: int, part: int) -> None:
    db.run("store.drop_snapshot", model=model, pool=pool, part=part)


def save_file(path: Path, snapshot: Snapshot) -> None:
    """A file is much cheaper than rows, and serves to carry on after an interruption."""
    data = snapshot.part.to_bytes(8) + _to_bytes(snapshot)
    partial = path.with_suffix(".part")
    partial.write_bytes(zlib.crc32(data).to_bytes(8) + data)
    partial.replace(path)


def load_file(path: Path) -> Snapshot | None:
    """None if there is no file, or a crash has damaged it."""
    data = path.read_bytes() if path.exists() else b""
    if data[:8] != zlib.crc32(data[8:]).to_bytes(8) or len(data) < 16:
        return None
    return _from_bytes(int.from_bytes(data[8:16]), data[16:])


def _to_bytes(snapshot: Snapshot) -> bytes:
    buffer = io.BytesIO()
    for array in (*snapshot.state, snapshot.tally):
        np.save(buffer, array, allow_pickle=False)
    return buffer.getvalue()


def _from_bytes(part: int, data: bytes) -> Snapshot:
    buffer = io.BytesIO(data)
    *state, tally = (np.load(buffer, allow_pickle=False) for _ in range(len(State._fields) + 1))
    return Snapshot(part, State(*state), tally)

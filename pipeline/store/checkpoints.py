"""Saved states from which rating goes on, whether after the last game or from an earlier one.

A checkpoint stores a row only for each player who has moved since the checkpoint before it, so a
player's state at a checkpoint is their latest row up to there. The rest of the state is stored
whole, as pieces in the rows of negative `player`: DuckDB writes a row group again whenever it
changes, which would be slow with a few large values.
"""

import io
import zlib
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Ints
from cdn_engine.rating.model import State

from .database import Database

_PIECE_BYTES = 256


class Checkpoint(NamedTuple):
    """A pool model after its first `position` games."""

    position: int
    state: State
    player_counts: Ints  # a row for each player (see `rating.player_counts`)

    def copy(self) -> "Checkpoint":
        return Checkpoint(self.position, self.state.copy(), self.player_counts.copy())

    def rows(self) -> Ints:
        """Give the bits of all that is known of each player."""
        return np.hstack([self.player_counts, self.state.players.view(np.int64)])


def worth_keeping(positions: Iterable[int]) -> set[int]:
    """Choose checkpoints at gaps that grow into the past. Their number is then logarithmic, and a
    replay starts at most three times as far from the end as it must, where there was the choice."""
    ordered = sorted({0, *positions}, reverse=True)
    kept = ordered[:1]
    for position, earlier in pairwise(ordered[1:]):
        if kept[-1] - earlier > 2 * (ordered[0] - kept[-1]):
            kept.append(position)
    return set(kept)


def positions_of(db: Database, pool_model: int) -> list[int]:
    return [position for (position,) in db.rows("checkpoints.positions", pool_model=pool_model)]


def save(db: Database, pool_model: int, new: Checkpoint, previous: Checkpoint, codes: Ints) -> None:
    """Store what has changed since `previous`. `codes` are those of the checkpoints' players."""
    rows, arrays = new.rows(), io.BytesIO()
    moved = np.flatnonzero((rows != previous.rows()).any(axis=1))
    np.savez(arrays, *new.state._replace(players=new.state.players[:0]))
    packed = zlib.compress(arrays.getvalue(), 1)
    pieces = np.frombuffer(packed + bytes(-len(packed) % _PIECE_BYTES), np.uint8)
    pieces = pieces.reshape(-1, _PIECE_BYTES)
    for players, table in ((-1 - np.arange(len(pieces)), pieces), (codes[moved], rows[moved])):
        data = pl.Series(table.view(np.uint8)).arr.to_list().cast(pl.Binary)
        frame = pl.DataFrame({"player": players, "data": data})
        db.append("_ogive.checkpoints", frame, pool_model=pool_model, position=new.position)


def load_shared(db: Database, pool_model: int, position: int) -> State:
    """Load a checkpoint's state, but for its players."""
    pieces = db.frame("checkpoints.shared", pool_model=pool_model, position=position)["data"]
    with np.load(io.BytesIO(zlib.decompress(b"".join(pieces)))) as arrays:
        return State(*arrays.values())


def load_players(
    db: Database, pool_model: int, position: int, codes: Ints
) -> Iterator[tuple[Ints, Ints]]:
    """Give the places in `codes` of the players who have rows, and those rows. A model's rows may
    widen as a pool gains modes, so there is one such pair for each width."""
    wanted = pl.DataFrame({"player": codes})
    rows = db.frame("checkpoints.players", pool_model=pool_model, position=position, wanted=wanted)
    for (size,), alike in rows.group_by(pl.col("data").bin.size()):
        bits = alike["data"].bin.reinterpret(dtype=pl.Array(pl.Int64, size // 8))
        yield codes.searchsorted(alike["player"].to_numpy()), bits.to_numpy()


def thin_out(db: Database, pool_model: int, keep: set[int]) -> None:
    """Merge each checkpoint that is not in `keep` into the next that is."""
    stored, earlier = positions_of(db, pool_model), 0
    for position in sorted(keep.intersection(stored)):
        if any(earlier < dropped < position for dropped in stored):
            db.run("checkpoints.merge", pool_model=pool_model, earlier=earlier, position=position)
        earlier = position


def load_format_1(db: Database, model: str, pool: int) -> list[np.ndarray]:
    """Load the arrays of the last state in a store that no run has replayed since format 1."""
    pieces = db.frame("checkpoints.format_1", model=model, pool=pool)["piece"]
    arrays = io.BytesIO(b"".join(pieces))
    return [np.load(arrays) for _ in range(3)] if len(pieces) else []

"""A table made of records with named fields, whose columns are known only at the end."""

from collections.abc import Iterable, Iterator, Sequence
from hashlib import blake2b
from itertools import islice
from pathlib import Path
from typing import Any

import polars as pl

from ...errors import InputError
from .. import limits
from ..scratch import Scratch
from ..table import DAMAGE, LINE, MARK, RAW, RECORD, SAMPLE_ROWS, UNRATED

Row = dict[str, Any]
"""Text by header. What is not a cell is under a key from `own`."""

_OWN = {LINE: pl.Int64, RAW: pl.String, DAMAGE: pl.String, RECORD: pl.Int64}
_OWN |= {UNRATED: pl.String, MARK: pl.UInt64}
_PLIES_THAT_TELL = 20
_CHUNK_ROWS = 100_000
_CHUNK_CELLS = 2_000_000


def own(name: str) -> str:
    """The key of `LINE`, `RAW` and their kin in a row, which no field can have."""
    return f"\0{name}"


def mark_of(first_player: str | None, round_: str, moves: Sequence[str]) -> int:
    """Hash what tells two board games of one day apart: the colours, the round and the moves.

    Publishers number rounds differently, so the round is left out where the moves are enough.
    Stores keep these numbers, so the arithmetic must never change.
    """
    parts = [(first_player or "").casefold(), round_ * (len(moves) < _PLIES_THAT_TELL), *moves]
    return int.from_bytes(blake2b("\n".join(parts).encode(), digest_size=8).digest())


class Spool:
    """Takes the rows once, and keeps all but the first chunk on disk."""

    def __init__(self, rows: Iterable[Row], scratch: Scratch) -> None:
        self._scratch = scratch
        self._position: dict[str, int] = {}
        rows = iter(rows)
        self._first = self._frame(list(islice(rows, SAMPLE_ROWS)))
        self._files: list[Path] = []
        while chunk := list(islice(rows, min(_CHUNK_ROWS, _CHUNK_CELLS // (self.width or 1)))):
            self._files.append(scratch.new_file())
            self._frame(chunk).write_ipc(self._files[-1], compression="lz4")

    @property
    def headers(self) -> list[str]:
        """Every field that any row has."""
        return list(self._position)

    @property
    def width(self) -> int:
        """The number of headers."""
        return len(self._position)

    def chunks(self, columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        """As `Table.chunks`."""
        yield self._completed(self._first, columns)
        for path in self._files:
            yield self._completed(pl.read_ipc(path.read_bytes()), columns)

    def _completed(self, rows: pl.DataFrame, columns: Sequence[int]) -> pl.DataFrame:
        absent = {str(position) for position in columns} - set(rows.columns)
        return rows.with_columns(pl.lit(None, pl.String).alias(name) for name in sorted(absent))

    def _frame(self, rows: list[Row]) -> pl.DataFrame:
        fields = [key for key in dict.fromkeys(k for row in rows for k in row) if key[:1] != "\0"]
        for field in fields:
            self._position.setdefault(field, len(self._position))
        if self.width > limits.COLUMNS:
            raise InputError(f"there are more fields than the limit of {limits.COLUMNS:,}.")
        columns = [
            _series(name, [r.get(own(name)) for r in rows], kind) for name, kind in _OWN.items()
        ]
        for field in fields:
            cells = [row.get(field) for row in rows]
            columns.append(_series(str(self._position[field]), cells, pl.String))
        return pl.DataFrame(columns)


def _series(name: str, values: list[Any], kind: Any) -> pl.Series:
    try:
        return pl.Series(name, values, kind)
    except (UnicodeError, TypeError):
        # JSON can spell half of a surrogate pair, which is not text.
        whole = [value and value.encode(errors="backslashreplace").decode() for value in values]
        return pl.Series(name, whole, kind)


def text_of(value: Any) -> str | None:
    """Write a value as the text of a cell."""
    if isinstance(value, bool):
        return str(value).lower()
    return None if value is None else str(value)

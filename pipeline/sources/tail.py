"""Parses a large text file that has only grown from where it ended.

How a file is read is decided by its first lines. So those are parsed again together with its last
old lines, once without the new ones and once with them. The new games are taken only if the last
old game is what it was, and the new lines have changed nothing else.
"""

import hashlib
import json
from collections.abc import Callable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ..errors import InputError
from ..parsing.table import SAMPLE_ROWS
from ..records.game_table import Batch, Reading

LEAST_BYTES = 4 << 20  # a smaller file is as quickly parsed whole
_OVERLAP_BYTES = 1 << 16


class Cursor(NamedTuple):
    """Where a file ended."""

    size: int
    fingerprint: str
    description: str
    ordinal: int = -1  # these three are of its last game
    line: int = 0
    content: str = ""

    def after(self, games: pl.DataFrame) -> "Cursor":
        """Give the cursor that has seen these games too."""
        last = games.filter(pl.col("ordinal") == pl.col("ordinal").max())
        if last.is_empty() or last["ordinal"][0] < self.ordinal:
            return self
        content = hashlib.sha256(last.drop("ordinal", "line").write_csv().encode()).hexdigest()
        return self._replace(ordinal=last["ordinal"][0], line=last["line"][0], content=content)


def read_tail(
    path: Path, stored: str, parse: Callable[[Path], Reading], scratch: Path
) -> Reading | None:
    """Give the games after the stored cursor, or None if the whole file has to be parsed."""
    cursor = Cursor(*json.loads(stored))
    if not (LEAST_BYTES <= cursor.size < path.stat().st_size < 1.25 * cursor.size):
        return None
    with path.open("rb") as file:
        head = b"".join(islice(file, SAMPLE_ROWS + 100))
        file.seek(cursor.size - _OVERLAP_BYTES)
        overlap, tail = file.read(_OVERLAP_BYTES).partition(b"\n")[2], file.read()
    if not overlap.endswith(b"\n") or len(head) + _OVERLAP_BYTES > cursor.size:
        return None
    excerpts = []
    for text in (head + overlap, head + overlap + tail):
        (excerpt := scratch / f"excerpt{path.suffix}").write_bytes(text)
        try:
            reading = parse(excerpt)
            excerpts.append(Batch(*map(pl.concat, zip(*reading.batches, strict=True))))
        except InputError:
            return None
        if reading.description != cursor.description:
            return None
    old, grown = excerpts
    last = cursor._replace(ordinal=-1, content="").after(old.games)
    is_new = pl.col("ordinal") > last.ordinal
    same = grown.games.filter(~is_new).equals(old.games) and grown.rejects.equals(old.rejects)
    games = grown.games.filter(is_new).with_columns(
        pl.col("ordinal") + (cursor.ordinal - last.ordinal),
        pl.col("line") + (cursor.line - last.line),
    )
    # A late game with no id could be more rows of one that lies between the two excerpts.
    late = pl.col("game_id").is_null() & (
        pl.col("played_at") < pl.lit(old.games["played_at"].max())
    )
    if last.content != cursor.content or not same or games.filter(late).height:
        return None
    return reading._replace(batches=iter([Batch(games, old.rejects.clear())]))

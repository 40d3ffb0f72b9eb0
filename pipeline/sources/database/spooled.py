"""Rows of a database, saved as an Arrow file, on their way through the reader of files."""

from collections.abc import Iterator
from pathlib import Path

import polars as pl

from ...options.read_options import ReadOptions
from ...parsing import read
from ...parsing.values.text import names
from ...records.game_table import Batch, Reading


class Spooled:
    def __init__(self, path: Path, rows: int, shown: str, product: str) -> None:
        self._path, self.rows, self._shown, self._product = path, rows, shown, product
        self._rows_before = 0
        self.is_dated = True  # known once the games have been taken

    def read(self, options: ReadOptions, rows_before: int = 0) -> Reading:
        """Read the games, with a line that counts from the table's first row, and give each
        reject the id that its row has."""
        self._rows_before = rows_before
        if not self.rows:
            return Reading(f"{self._product}; no rows", iter(()), lambda known: [])
        reading = read(self._path, options, name=self._shown, scratch=self._path.parent)
        description = self._product + reading.description.removeprefix("Arrow")
        return reading._replace(description=description, batches=self._placed(reading))

    def after(self, rows: int, reading: Reading) -> Iterator[Batch]:
        """Give what was read after the file's first rows."""
        is_later = pl.col("line") > self._rows_before + rows
        for batch in reading.batches:
            yield batch._replace(
                games=batch.games.filter(is_later), rejects=batch.rejects.filter(is_later)
            )

    def ids(self, column: str) -> list[str]:
        return self._ids(column).drop_nulls().unique().to_list() if self.rows else []

    def _ids(self, column: str) -> pl.Series:
        return names(pl.scan_ipc(self._path, glob=False).select(pl.col(column)).collect()[column])

    def _placed(self, reading: Reading) -> Iterator[Batch]:
        line = pl.col("line") + self._rows_before
        has_column = reading.id_column in pl.read_ipc_schema(self._path)
        for batch in reading.batches:
            games, rejects = batch.games, batch.rejects
            if reading.id_column and has_column:
                games = games.with_columns(line, ordinal=line - 1)
                if rejects.height:
                    ids = self._ids(reading.id_column).gather(rejects["line"] - 1)
                    rejects = rejects.with_columns(line, game_id=ids)
            self.is_dated &= not games["played_at"].has_nulls()
            yield batch._replace(games=games, rejects=rejects)

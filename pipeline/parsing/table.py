"""What every format is brought to: headers, and rows in chunks."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import polars as pl

LINE = "line"
RAW = "raw"  # the record as written; absent where the format has no text
DAMAGE = "damage"  # why the record cannot be trusted; may be absent
RECORD = "record"  # equal for the rows that came from one nested record; may be absent

SAMPLE_ROWS = 20_000
LIST_SEPARATOR = "\x1f"
"""Joins the items of a real list in one cell. No name can hold it."""


@dataclass
class Table:
    """One way to see a source as a table. Nothing is read until it is asked for."""

    form: str  # as in "CSV, cp1252, header on line 3"
    headers: Sequence[str]
    chunks: Callable[[Sequence[int]], Iterator[pl.DataFrame]]
    """The rows, with `LINE` and at least the given columns, each named by its index."""
    decimal_hint: str | None = None  # the mark that the format implies, if it implies one
    nested: bool = False  # the rows have a `RECORD`

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The first rows, from which the layout is recognised."""
        return next(self.chunks(range(len(self.headers)))).head(SAMPLE_ROWS)

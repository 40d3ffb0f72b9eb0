"""Sums and extremes over consecutive rows, which is far quicker than grouping by a key."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

Array = NDArray[Any]


class Runs:
    """A division of rows into consecutive groups."""

    def __init__(self, is_start: Array) -> None:
        self.starts = np.flatnonzero(is_start)
        self.sizes = np.diff(self.starts, append=len(is_start))
        self.rows = len(is_start)
        self.largest = int(self.sizes.max(initial=0))
        self.are_pairs = self.largest == 2 and self.rows == 2 * len(self.starts)

    @classmethod
    def of(cls, values: Array) -> "Runs":
        """The runs of equal values."""
        is_start = np.ones(len(values), bool)
        is_start[1:] = values[1:] != values[:-1]
        return cls(is_start)

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def index(self) -> Array:
        """Each row's group."""
        return self.spread(np.arange(len(self)))

    def spread(self, values: Array) -> Array:
        """Each group's value on all its rows."""
        if self.largest <= 1:
            return values
        return np.repeat(values, 2 if self.are_pairs else self.sizes)

    def reduce(self, operation: np.ufunc, values: Array) -> Array:
        """One value for each group."""
        if self.largest <= 1:
            return values
        if self.are_pairs:
            return np.asarray(operation(values[::2], values[1::2]))
        return operation.reduceat(values, self.starts)

    def over(self, operation: np.ufunc, values: Array) -> Array:
        """The group's reduced value on each row."""
        return self.spread(self.reduce(operation, values))


def changes(rows: pl.DataFrame, columns: Sequence[str]) -> Array:
    """Whether each row differs in any of these columns from the row before."""
    differs = np.zeros(len(rows), bool)
    differs[:1] = True
    for name in columns:
        cells = rows[name]
        differs[1:] |= cells.slice(1).ne_missing(cells.head(-1)).to_numpy()
    return differs

"""Parses the cells of a chunk by role, noting each cell that is wrong."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ...errors import InputError
from .. import limits
from ..layouts.layout import Column
from ..quoting import quoted
from ..table import LINE
from ..values import numbers, text
from .faults import Faults


@dataclass
class Cells:
    """The cells of one chunk."""

    rows: pl.DataFrame
    faults: Faults
    decimal: str

    def names(self, column: Column) -> pl.Series:
        """Tidy text."""
        return self.within_limit(text.names(column.of(self.rows)), column)

    def within_limit(
        self, names: pl.Series, column: Column, rows: pl.Series | None = None
    ) -> pl.Series:
        """The names as they are, unless one is too long to be a name."""
        if (names.str.len_bytes() > limits.NAME_CHARACTERS).any():
            for at in (names.str.len_chars() > limits.NAME_CHARACTERS).arg_true():
                line = self.rows[LINE][at if rows is None else rows[at]]
                raise InputError(
                    f"a name is longer than the limit of {limits.NAME_CHARACTERS:,} characters.",
                    f"line {line}, column {quoted(column.header)}",
                )
        return names

    def keywords(self, column: Column) -> pl.Series:
        """Text as it is compared with known words, and null for "no value"."""
        words = text.as_keywords(column.of(self.rows))
        return words.set(words.is_in(list(text.MISSING)).fill_null(False), None)

    def scores(self, column: Column, excused: pl.Series | None = None) -> pl.Series:
        """Finite numbers, or null. The `excused` cells may hold text."""
        values, wrong = numbers.numbers(column.of(self.rows), self.decimal)
        self.refuse(
            wrong if excused is None else wrong & ~excused, column, "is not a finite number"
        )
        self.refuse(values.abs() > limits.SCORE, column, "is too large to be a score")
        return values

    def ranks(self, column: Column) -> pl.Series:
        """Places, or null."""
        values, wrong = numbers.ranks(column.of(self.rows), self.decimal)
        self.refuse(wrong, column, "is not a rank")
        return values

    def flags(self, column: Column, yes: Iterable[str] = (), no: Iterable[str] = ()) -> pl.Series:
        """True or false."""
        values, wrong = numbers.flags(column.of(self.rows), yes, no)
        self.refuse(wrong, column, "is neither true nor false")
        return values

    def refuse(self, wrong: pl.Series, column: Column, complaint: str) -> None:
        """Set aside the games of these cells."""
        reason = f"{{}} in column {quoted(column.header)} {complaint}"
        self.faults.note(wrong, reason, column.of(self.rows))

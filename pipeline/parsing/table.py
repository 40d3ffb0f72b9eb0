"""What every format is brought to: headers, and rows in chunks."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import polars as pl

LINE = "line"
RAW = "raw"  # the record as written; absent where the format has no text
DAMAGE = "damage"  # why the record cannot be trusted; may be absent
UNRATED = "unrated"  # why a sound record is no game to rate; may be absent
RECORD = "record"  # equal for the rows that came from one nested record; may be absent
MARK = "mark"  # as in the game table; may be absent

SAMPLE_ROWS = 20_000
LIST_SEPARATOR = "\x1f"
"""Joins the items of a real list in one cell. No name can hold it."""

Settings = dict[str, Any]
"""Some fields of `ReadOptions`, by name."""


class Directory(NamedTuple):
    """Another table of the same source, which gives the names that ids stand for."""

    table: str
    names: Mapping[str, str]  # by id
    referrers: frozenset[str]  # the headers that are declared or named as references to it


@dataclass
class Table:
    """One way to see a source as a table. Nothing is read until it is asked for."""

    form: str  # as in "CSV, cp1252, header on line 3"
    headers: Sequence[str]
    chunks: Callable[[Sequence[int]], Iterator[pl.DataFrame]]
    """The rows, with `LINE` and at least the given columns, each named by its index."""
    decimal_hint: str | None = None  # the mark that the format implies, if it implies one
    nested: bool = False  # the rows have a `RECORD`
    tier: int = 0  # views of a later tier are tried only if no earlier one can be read
    selector: Settings = field(default_factory=dict)  # picks this view among the source's others
    implied: Settings = field(default_factory=dict)  # what the format itself lays down
    consumed: frozenset[str] = frozenset()  # the roles of `--columns` that made this view
    divided: frozenset[int] = frozenset()  # the columns that this view has cut into others
    directories: Sequence[Directory] = ()
    merged: frozenset[int] = frozenset()  # the columns in which a cell spans several rows
    uncalculated: Mapping[int, str] = field(default_factory=dict)  # a formula's cell, by column

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The first rows, from which the layout is recognised."""
        return next(self.chunks(range(len(self.headers)))).head(SAMPLE_ROWS)

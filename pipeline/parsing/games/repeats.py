"""Makes one row of a game that a table lists in several."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ..layouts.layout import Layout
from ..table import DAMAGE, LIST_SEPARATOR
from ..values.text import keys, names
from .runs import Runs, changes


def without_doubles(chunks: Iterator[pl.DataFrame], columns: list[str]) -> Iterator[pl.DataFrame]:
    """Of rows that follow each other and agree in these columns, keep every other one."""
    kept = None  # the last row of the chunk before, if its double is still to come
    for chunk in chunks:
        rows = chunk if kept is None else pl.concat([kept, chunk], how="diagonal_relaxed")
        runs = Runs(changes(rows, columns))
        is_first = (np.arange(len(rows)) - runs.spread(runs.starts)) % 2 == 0
        fresh = rows.filter(is_first).slice(len(rows) - len(chunk))
        kept = rows.tail(1) if is_first[-1] else None
        if len(fresh):
            yield fresh


def with_partners_joined(rows: pl.DataFrame, layout: Layout, key: list[str]) -> pl.DataFrame:
    """Make one row of the rows that share a key, with a list of each side's players."""
    players = [str(side.members[0].player.position) for side in layout.sides]
    results = pl.struct(list({str(column.position) for column in layout.results()}))
    rows = rows.with_columns(names(rows[name]).alias(name) for name in players)
    rows = (
        rows if DAMAGE in rows.columns else rows.with_columns(pl.lit(None, pl.String).alias(DAMAGE))
    )
    differ = pl.when(results.n_unique() > 1).then(pl.lit("the rows of the game differ in result"))
    return rows.group_by(key, maintain_order=True).agg(
        pl.exclude(*key, *players, DAMAGE).first(),
        pl.col(players).unique(maintain_order=True).str.join(LIST_SEPARATOR),
        pl.col(DAMAGE).drop_nulls().first().fill_null(differ),
    )


def without_mirrors(rows: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Of a game that has a row from each side, keep the row of the side that comes first."""
    written = (names(side.members[0].player.of(rows)) for side in layout.sides)
    one, other = (keys(layout.players(side)) for side in written)
    date = layout.roles.get("played_at")
    pairs = pl.DataFrame({"one": one, "other": other}).with_columns(
        date=names(date.of(rows)) if date else pl.lit("")
    )
    pair = [pl.min_horizontal("one", "other"), pl.max_horizontal("one", "other").alias("b"), "date"]
    is_first = pl.col("one") == pl.col("one").first().over(pair)
    meeting = pl.int_range(pl.len()).over("one", "other", "date")
    pairs = pairs.with_columns(first=is_first.fill_null(True), meeting=meeting)
    keep = pl.col("first") | (pl.col("meeting") >= pl.col("first").sum().over(pair))
    return rows.filter(pairs.select(keep).to_series())

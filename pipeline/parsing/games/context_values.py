"""The values of the context columns, for each participant."""

import numpy as np
import polars as pl

from ...records.game_table import LABEL, NUMBER
from ..layouts.context import SIDE_NAMES
from ..layouts.layout import ContextColumn, Holder, Layout
from ..layouts.lineups import split_lineups
from ..values import numbers, text
from .cells import Cells

_LARGEST_WHOLE = 2.0**53


def context_of_side(
    cells: Cells, layout: Layout, side: int, participants: pl.DataFrame
) -> pl.DataFrame:
    """Add the context to one side's participants, which have a `row` and a `member`."""
    for column in layout.context:
        written = pl.repeat(None, len(participants), dtype=pl.String, eager=True)
        for holder, source in column.columns.items():
            if holder.side in (None, side):
                own = text.as_text(source.of(cells.rows)).gather(participants["row"])
                if layout.separator and holder == Holder(side):
                    own = _shared_out(own, participants["row"], layout.separator)
                if holder.member is not None:
                    own = own.zip_with(participants["member"] == holder.member, written)
                written = own
        participants = participants.with_columns(_parsed(written, column, cells))
    if layout.side_names:
        participants = participants.with_columns(side_name=pl.lit(layout.side_names[side]))
    return participants.drop("member", strict=False)


def context_of_rows(cells: Cells, layout: Layout, participants: pl.DataFrame) -> pl.DataFrame:
    """Add the context to participants who each have a row of their own."""
    row, games = participants["row"], cells.faults.games
    for column in layout.context:
        written = column.columns[Holder()].of(cells.rows)
        if layout.fill_down:  # what holds for the game is written on its first row only
            given = games.over(np.add, written.is_not_null().cast(int).to_numpy())
            first = written.gather(games.spread(games.starts))
            written = first.zip_with(pl.Series(given == 1) & first.is_not_null(), written)
        participants = participants.with_columns(_parsed(written.gather(row), column, cells))
    if layout.side:
        name = cells.names(layout.side).gather(row).str.to_lowercase()
        return participants.with_columns(side_name=name)
    if layout.teams_name_sides and "team" in participants.columns:
        teams = participants["team"].unique().drop_nulls()
        if len(sides := teams.filter(teams.str.to_lowercase().is_in(SIDE_NAMES))):
            name = participants["team"].replace_strict(
                sides, sides.str.to_lowercase(), default=None
            )
            return participants.with_columns(side_name=name)
    return participants


def _shared_out(written: pl.Series, row: pl.Series, separator: str) -> pl.Series:
    """Where a cell lists as many values as its side has players, give each player their own."""
    lists = pl.DataFrame({"row": row, "whole": written, "parts": split_lineups(written, separator)})
    own = pl.col("parts").list.get(pl.int_range(pl.len()).over("row"), null_on_oob=True)
    fits = pl.col("parts").list.len() == pl.len().over("row")
    return lists.select(pl.when(fits).then(own).otherwise("whole")).to_series()


def _parsed(written: pl.Series, column: ContextColumn, cells: Cells) -> list[pl.Series]:
    """Give the labels and the numbers. A whole number is both, and a fraction is no label."""
    if written.dtype.is_numeric():
        number, label = written.cast(pl.Float64), pl.Series([None], dtype=pl.String)
        number = number.set(~number.is_finite().fill_null(False), None)
    else:
        label = text.names(written).str.slice(0, 200)
        distinct = label.unique().drop_nulls()
        distinct = distinct.filter(~text.as_keywords(distinct).is_in(list(text.MISSING)))
        other = "point" if cells.decimal == "comma" else "comma"
        values = numbers.numbers(distinct, cells.decimal).values
        values = values.fill_null(numbers.numbers(distinct, other).values)
        number = label.replace_strict(distinct, values, default=None, return_dtype=pl.Float64)
        label = label.set(~label.is_in(distinct.implode()).fill_null(False), None)
    value = pl.col("number")
    is_whole = (value == value.round()) & (value.abs() < _LARGEST_WHOLE)
    whole = pl.when(is_whole).then(value).cast(pl.Int64).cast(pl.String)
    is_text = value.is_null() | (value.abs() >= _LARGEST_WHOLE)
    return (
        number.to_frame("number")
        .select(
            pl.when(is_text).then(label).otherwise(whole).alias(LABEL + column.name),
            pl.when(~is_text).then(value).alias(NUMBER + column.name),
        )
        .get_columns()
    )

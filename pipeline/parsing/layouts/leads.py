"""Who is ahead in the first rows by each column's account, so that columns can check each other.

A lead is positive where the first of two sides is ahead, and null where the columns do not say.
"""

import polars as pl

from ..values.numbers import numbers
from ..values.scorelines import scorelines
from ..values.text import as_keywords, keys, map_distinct
from .columns import Columns
from .layout import Column, Layout, Stated
from .outcomes import DRAW, FIRST, SECOND, meaning, own_outcomes, subject

_LEADS = {FIRST: 1.0, DRAW: 0.0, SECOND: -1.0}
_FORFEITS = 0.15
"""Up to this share of the games, results against the scores are taken for forfeits and slips."""


def score_lead(columns: Columns, layout: Layout) -> pl.Series | None:
    """By the scores, if there are any."""
    if line := layout.roles.get("scoreline"):
        return scoreline_lead(columns, line) * (-1 if layout.second_first else 1)
    one, other = (side.score for side in layout.sides[:2])
    if not (one and other):
        return None
    sample = columns.table.sample
    return numbers(one.of(sample)).values - numbers(other.of(sample)).values


def scoreline_lead(columns: Columns, column: Column) -> pl.Series:
    """By a column of cells such as `3-1`."""
    one, other = scorelines(as_keywords(columns.cells(column)))
    return one - other


def has_higher_first(columns: Columns, layout: Layout) -> bool:
    """Whether a scoreline never has the lower score first, and so cannot say who won."""
    line = layout.roles.get("scoreline")
    return line is not None and not (scoreline_lead(columns, line) < 0).any()


def stated_lead(columns: Columns, layout: Layout) -> pl.Series | None:
    """By the headers or a column that says who won, if any does."""
    sides = layout.sides[:2]
    if sides[0].place:
        return pl.repeat(1.0, len(columns.table.sample), eager=True)
    if layout.result:
        return column_lead(columns, layout, layout.result)
    if not (sides[0].won and sides[1].won):
        return None
    known = own_outcomes(["w", "l"])
    return word_lead(columns, sides[0].won, known) - word_lead(columns, sides[1].won, known)


def column_lead(columns: Columns, layout: Layout, stated: Stated) -> pl.Series:
    """By one column that says who won."""
    lead = word_lead(columns, stated.column, stated.outcomes)
    winner = map_distinct(as_keywords(columns.cells(stated.column)), subject, pl.String)
    if layout.turned:
        turned = keys(columns.cells(layout.turned.column)).is_in(layout.turned.words)
        lead = (0.0 - lead).zip_with(turned.fill_null(False), lead)
    for side, value in zip(layout.sides[:2], (1.0, -1.0), strict=True):
        naming = dict.fromkeys([*side.naming, *(member.player for member in side.members)])
        for column in naming if stated.names_side else ():
            lead = lead.set((keys(columns.cells(column)) == winner).fill_null(False), value)
    return 0.0 - lead if stated.of_loser else lead


def word_lead(columns: Columns, column: Column, outcomes: dict[str, str]) -> pl.Series:
    """By words such as `W` and `L`."""
    words = as_keywords(columns.cells(column))
    return map_distinct(words, lambda word: _LEADS.get(meaning(word, outcomes) or ""), pl.Float64)


def contrary_share(one: pl.Series, other: pl.Series) -> float:
    """Of the rows in which both put somebody ahead, the share in which they differ."""
    product = one * other
    return int((product < 0).sum()) / max(1, int((product != 0).sum()))


def disagree(one: pl.Series, other: pl.Series, least: int = 4) -> bool:
    """Whether they differ too often to be about the same thing, and in at least so many rows."""
    return (one * other < 0).sum() >= least and contrary_share(one, other) > _FORFEITS

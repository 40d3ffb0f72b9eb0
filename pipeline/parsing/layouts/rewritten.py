"""Views of a table in which some cells are written the usual way."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from ...options.read_options import ReadOptions
from ..table import Table
from ..values.text import as_keywords, as_text, keyword
from .columns import keys_as_stated
from .vocabulary import ROLES, header_key

_USUAL_WORDS = {"win": "win", "loss": "loss", "draw": "draw", "unplayed": "not played"}


_LIST_OF_LISTS = re.compile(r"[\[(]{1,2}[^\[\](){}]+(?:[\])] ?, ?[\[(][^\[\](){}]+)+[\])]{1,2}")


def with_stated_outcomes(table: Table, options: ReadOptions) -> Table:
    """Put the usual words in place of those that `--outcomes` explains, in the result columns."""
    usual = {
        keyword(word): _USUAL_WORDS[outcome]
        for outcome, words in options.outcomes.items()
        for word in words.split("|")
    }
    if not usual:
        return table
    roles = ("result", "next_result", "winner", "losing_side", "scoreline", "status")
    known = {key for role in roles for key in (header_key(role), *ROLES[role])}
    keys, _ = keys_as_stated(table, options.columns, known)
    results = [str(position) for position, key in enumerate(keys) if key in known]
    blank = usual.pop("blank", None)

    def translated(cells: pl.Series, is_first: bool) -> pl.Series:
        words = as_keywords(cells).fill_null("")
        known = usual | ({"": blank} if blank and is_first else {})
        said = words.replace_strict(known, default=None, return_dtype=pl.String) if known else None
        return (as_text(cells) if said is None else said.fill_null(as_text(cells))).alias(
            cells.name
        )

    # Only the column that gives the result says anything by being blank.
    first = [name for name in results if keys[int(name)] not in ROLES["status"]][:1]

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in table.chunks(columns):
            yield rows.with_columns(translated(rows[n], n in first) for n in results if n in rows)

    return replace(table, chunks=chunks)


def with_plain_teams(table: Table) -> Table:
    """Write lists of lists, such as `[["ann", "bob"], ["cat"]]`, as `ann, bob; cat`."""
    first = table.sample.head(1).to_dicts()
    listing = [
        name
        for row in first
        for name, cell in row.items()
        if name.isdigit() and isinstance(cell, str) and _LIST_OF_LISTS.fullmatch(cell[:2000])
    ]
    if not listing:
        return table

    def plain(name: str) -> pl.Expr:
        teams = pl.col(name).str.replace_all(r"""['"]?,? ?[\])] ?, ?[\[(] ?['"]?""", ";")
        players = teams.str.replace_all(r"""['"] ?, ?['"]""", ",")
        return players.str.replace_all(r"""^[\[( ]+['"]?|['"]?[\]), ]+$""", "")

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in table.chunks(columns):
            yield rows.with_columns(plain(name) for name in listing if name in rows)

    return replace(table, chunks=chunks)

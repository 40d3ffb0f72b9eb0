"""Puts names in place of players' ids, where another table of the source has them."""

import polars as pl

from ...errors import InputError
from ..quoting import listed, quoted
from ..table import Directory, Table
from ..values.text import as_text, keyword, names
from .layout import Layout
from .lineups import split_lineups
from .vocabulary import hints


def add_player_names(table: Table, layout: Layout, wanted: str | None) -> None:
    """Give the layout the table that has its players' ids, or the table that the user named."""
    if wanted == "none" or not (wanted or table.directories):
        return
    if wanted:
        named = [d for d in table.directories if keyword(d.table) == keyword(wanted)]
        if not named:
            known = listed(directory.table for directory in table.directories) or "none"
            cause = f"there is no table {quoted(wanted)} with ids and names."
            raise InputError(cause, fix=f"The tables that have them are: {known}.")
        layout.directory = named[0]
        return
    players = [member.player for side in layout.sides for member in side.members]
    players += [layout.roles["player"]] if "player" in layout.roles else []
    if not players:
        return
    cells = pl.concat(as_text(column.of(table.sample)) for column in players)
    if layout.separator:
        cells = split_lineups(cells, layout.separator).explode(empty_as_null=True)
    ids, headers = set(names(cells).drop_nulls()), {column.header for column in players}

    def claim(directory: Directory) -> tuple[bool, bool, bool, bool]:
        """Small numbers are the ids of every table, so the references and the names decide."""
        kinds = hints(directory.table.removesuffix("s"))
        is_free = not directory.referrers
        return bool(directory.referrers & headers), is_free, "player" in kinds, "team" in kinds

    covering = [d for d in table.directories if len(ids & d.names.keys()) > 0.8 * len(ids)]
    covering.sort(key=claim, reverse=True)
    claims = [claim(directory) for directory in covering]
    if claims and any(claims[0]) and claims[0] not in claims[1:]:
        layout.directory = covering[0]
    elif covering:
        layout.warnings.append(
            f"the players are left as ids. For their names, pass --player-table with one of "
            f"{listed(directory.table for directory in covering)}."
        )

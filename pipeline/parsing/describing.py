"""Puts a reading into words: one line for how a source was read, and one for a game."""

import polars as pl

from .games.forms import Forms
from .layouts.layout import Layout
from .layouts.lineups import BRACKETS
from .layouts.vocabulary import header_key
from .quoting import listed, quoted
from .table import LIST_SEPARATOR, SAMPLE_ROWS, Table
from .values.text import names

_NAMES_SHOWN = 4
_SEPARATORS = {BRACKETS: "lists", LIST_SEPARATOR: "lists", "\n": "lines", "\v": "lines"}


def describe(table: Table, layout: Layout, forms: Forms) -> str:
    """The format, the layout, the columns that are used, and whatever had to be inferred."""
    parts = [table.form, f"{layout.name} ({_columns(layout)})"]
    if layout.key and "game_id" not in layout.roles:
        parts.append(f"one game for each {listed(column.header for column in layout.key)}")
    if layout.partners_in_rows:
        parts.append("the rows that share an id are one game of two teams")
    elif layout.separator in _SEPARATORS:
        parts.append(f"line-ups as {_SEPARATORS[layout.separator]}")
    elif layout.separator:
        parts.append(f"line-ups split at {quoted(layout.separator)}")
    date = layout.roles.get("played_at")
    dates = date.of(table.sample) if date else None
    dates = dates if dates is None or dates.dtype.is_temporal() else names(dates)
    undated = dates is None or (dates.count() == 0 and len(dates) < SAMPLE_ROWS)
    has_gaps = dates is not None and not undated and _has_undated_game(table, layout, dates)
    directory = layout.directory.table if layout.directory else None
    remarks = {
        f"dates {forms.dates.order}": forms.dates.order,
        "spreadsheet dates": forms.dates.serials,
        "a game with no date takes the one above": has_gaps,
        "no dates, so in file order": undated,
        "decimal commas": forms.decimal == "comma",
        "lower scores win": layout.lower_is_better,
        "the winner's score comes first": layout.winner_first,
        "the second side's score comes first": layout.second_first,
        "the result names the loser": layout.result and layout.result.of_loser,
        "marks before names are left out": layout.prefixed,
        layout.turned.remark if layout.turned else "": layout.turned,
        "a rank of 0 is last": layout.zero_is_last,
        "a game that is listed twice counts once": layout.mirrored or layout.doubled,
        _aliases(layout): layout.aliases,
        f"names from {quoted(directory)}": directory,
    }
    return "; ".join(parts + [remark for remark, holds in remarks.items() if holds])


def _aliases(layout: Layout) -> str:
    pairs = [f"{quoted(alias)} is {quoted(name)}" for alias, name in sorted(layout.aliases.items())]
    return "".join(pairs[:1]) + f", and {len(pairs) - 1} more likewise" * (len(pairs) > 1)


def _has_undated_game(table: Table, layout: Layout, dates: pl.Series) -> bool:
    if layout.sides or not layout.key or not dates.has_nulls():
        return dates.has_nulls()
    game = names(layout.key[-1].of(table.sample)).forward_fill()
    return game.filter(dates.is_not_null()).n_unique() < game.n_unique()


def _columns(layout: Layout) -> str:
    def shown(header: str) -> str:
        return quoted(header, 30)[1:-1]

    parts = []
    for side in layout.sides[:3]:
        players = [shown(member.player.header) for member in side.members]
        players = players if len(players) < 3 else [players[0], "…", players[-1]]
        results = [shown(c.header) for c in (side.score, side.rank, side.won) if c]
        parts.append(", ".join(players + results))
    sides = [" v ".join(parts + ["…"] * (len(layout.sides) > 3))] if parts else []
    roles = [
        role if header_key(role) == header_key(column.header) else f"{role}={shown(column.header)}"
        for role, column in layout.named_roles()
    ]
    return ", ".join(sides + roles)


def result_in_words(game: pl.DataFrame) -> str:
    """Write a game's teams from first to last, as in `ann (home) 3 > bob 1 = cat 1`."""
    alone = pl.when(pl.col("team").is_null()).then("player")
    teams = game.sort("rank", maintain_order=True).group_by("team", alone, maintain_order=True)
    rows = teams.agg(pl.first("rank", "team_score", "home"), names="player").rows(named=True)
    text, above = "", None
    for team in rows[: _NAMES_SHOWN + 2]:
        text += "" if above is None else " = " if team["rank"] == above else " > "
        more = len(team["names"]) - _NAMES_SHOWN
        text += " + ".join(team["names"][:_NAMES_SHOWN]) + (f" + {more} more" if more > 0 else "")
        text += " (home)" if team["home"] else ""
        text += "" if team["team_score"] is None else f" {team['team_score']:.10g}"
        above = team["rank"]
    return text + (f" … ({len(rows)} in all)" if len(rows) > _NAMES_SHOWN + 2 else "")

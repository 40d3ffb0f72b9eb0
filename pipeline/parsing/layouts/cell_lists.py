"""A game in each row, with all its players in one cell: `ann, bob, cat` beside `5, 9, 5`.

The cell may hold teams too, as `ann, bob; cat, dan` does beside `1; 2`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import polars as pl

from ...options.read_options import ReadOptions
from ..table import DAMAGE, RAW, RECORD, Table
from ..values.text import as_text
from .columns import keys_as_stated
from .lineups import find_separator, split_lineups

IN_ORDER = ("ranking", "order", "finishorder", "finishingorder", "standings", "podium")
"""Headers of lists that run from first place to last."""

_PLAYERS = ("players", "participants", "names", *IN_ORDER)
_PARALLEL = {"scores": "score", "points": "score", "ranks": "rank", "places": "rank"}
_PARALLEL |= {"positions": "rank", "teams": "team"}


def unlisted(table: Table, options: ReadOptions) -> Table | None:
    """Make a row for each player, or give None if the table has no such cell."""
    keys, consumed = keys_as_stated(table, options.columns, (*_PLAYERS, *_PARALLEL))
    for position, key in enumerate(keys):
        if key in IN_ORDER and key not in consumed and _lists_places(table.sample[str(position)]):
            keys[position] = "ranks" if "ranks" not in keys else ""
    wanted = (*_PLAYERS, "teams") if options.team_separator else _PLAYERS
    players = next((keys.index(key) for key in wanted if key in keys), None)
    if players is None or table.nested:
        return None
    lists = {players: "player"}
    lists |= {i: _PARALLEL[key] for i, key in enumerate(keys) if key in _PARALLEL and i != players}
    separators = {i: find_separator(table.sample[str(i)], "lineup") for i in lists}
    separators[players] = options.team_separator or options.lineup_separator or separators[players]
    if not all(separators.values()):
        return None
    headers = [lists.get(i, header) for i, header in enumerate(table.headers)]
    width = len(headers)

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        start = 0
        for rows in table.chunks([*lists, *(i for i in columns if i < width)]):
            items = [split_lineups(as_text(rows[str(i)]), separators[i] or "") for i in lists]
            rows = rows.with_columns(*items, pl.int_range(start, start + len(rows)).alias(RECORD))
            start += len(rows)
            yield _exploded(rows, [str(i) for i in lists], str(width))

    opened = replace(
        table,
        headers=[*headers, "rank" if keys[players] in IN_ORDER else ""],
        chunks=chunks,
        decimal_hint="point",
        nested=True,
        consumed=table.consumed | consumed,
    )
    return _with_teams_opened(opened, players, options) if options.team_separator else opened


def _lists_places(cells: pl.Series) -> bool:
    """Whether cells such as `2;1;3` are places beside a list of names, and no players' numbers."""
    lists = as_text(cells.head(200)).drop_nulls()
    if lists.is_empty() or lists.str.contains(r"\p{L}|\d{4}").any():
        return False
    places = lists.str.extract_all("[0-9]+").cast(pl.List(pl.Int64))
    return ((places.list.min() <= 1) & (places.list.max() <= places.list.len())).all()


def _exploded(rows: pl.DataFrame, lists: list[str], place: str) -> pl.DataFrame:
    count = pl.col(lists[0]).list.len()
    uneven = pl.any_horizontal(pl.col(name).list.len() != count for name in lists)
    damage = pl.when(uneven).then(pl.lit("the lists differ in length"))
    rows = rows.with_columns(
        pl.int_ranges(1, count + 1).alias(place),
        (pl.col(DAMAGE).fill_null(damage) if DAMAGE in rows.columns else damage).alias(DAMAGE),
    ).explode(place, empty_as_null=True)
    rows = rows.with_columns(pl.col(lists).list.get(pl.col(place) - 1, null_on_oob=True))
    return _with_raw_once(rows)


def _with_raw_once(rows: pl.DataFrame) -> pl.DataFrame:
    if RAW not in rows.columns:
        return rows
    return rows.with_columns(pl.when(pl.col(RECORD).is_first_distinct()).then(RAW))


def _with_teams_opened(table: Table, players: int, options: ReadOptions) -> Table:
    """Turn a row for each team into one for each player. Teams are numbered from 1."""
    separator = options.lineup_separator or find_separator(table.sample[str(players)], "lineup")
    if separator in (None, "none"):
        return table
    width = len(table.headers)
    label = pl.format("team {}", pl.col(str(width - 1))).alias(str(width))

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in table.chunks([i for i in columns if i < width]):
            rows = rows.with_columns(split_lineups(rows[str(players)], separator or ""), label)
            yield _with_raw_once(rows.explode(str(players), empty_as_null=True))

    headers = ["team_score" if header == "score" else header for header in table.headers]
    return replace(table, headers=[*headers, "team"], chunks=chunks)

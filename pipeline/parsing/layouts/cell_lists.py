"""A game in each row, with all its players in one cell: `ann, bob, cat` beside `5, 9, 5`."""

from collections.abc import Iterator, Sequence

import polars as pl

from ..table import DAMAGE, RAW, RECORD, Table
from ..values.text import as_text
from .lineups import find_separator, split_lineups
from .vocabulary import header_key

IN_ORDER = ("ranking", "order", "finishorder", "finishingorder", "standings", "podium")
"""Headers of lists that run from first place to last."""

_PLAYERS = ("players", "participants", "names", *IN_ORDER)
_PARALLEL = {"scores": "score", "points": "score", "ranks": "rank", "places": "rank"}
_PARALLEL |= {"positions": "rank", "teams": "team"}


def unlisted(table: Table, separator: str | None) -> Table | None:
    """The table with a row for each player, or None if it has no such cell."""
    keys = [header_key(header) for header in table.headers]
    players = next((keys.index(key) for key in _PLAYERS if key in keys), None)
    if players is None or table.nested:
        return None
    lists = {players: "player"} | {
        i: _PARALLEL[key] for i, key in enumerate(keys) if key in _PARALLEL
    }
    separators = {i: find_separator(table.sample[str(i)], "lineup") for i in lists}
    separators[players] = separator or separators[players]
    if not all(separators.values()):
        return None
    headers = [lists.get(i, header) for i, header in enumerate(table.headers)]
    ranked = keys[players] in IN_ORDER
    width = len(headers)

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        start = 0
        for rows in table.chunks([*lists, *(i for i in columns if i < width)]):
            items = [split_lineups(as_text(rows[str(i)]), separators[i] or "") for i in lists]
            rows = rows.with_columns(*items, pl.int_range(start, start + len(rows)).alias(RECORD))
            start += len(rows)
            yield _exploded(rows, [str(i) for i in lists], str(width))

    return Table(table.form, headers + ["rank"] * ranked, chunks, "point", nested=True)


def _exploded(rows: pl.DataFrame, lists: list[str], place: str) -> pl.DataFrame:
    count = pl.col(lists[0]).list.len()
    uneven = pl.any_horizontal(pl.col(name).list.len() != count for name in lists)
    damage = pl.when(uneven).then(pl.lit("the lists differ in length"))
    rows = rows.with_columns(
        pl.int_ranges(1, count + 1).alias(place),
        (pl.col(DAMAGE).fill_null(damage) if DAMAGE in rows.columns else damage).alias(DAMAGE),
    ).explode(place, empty_as_null=True)
    rows = rows.with_columns(pl.col(lists).list.get(pl.col(place) - 1, null_on_oob=True))
    if RAW in rows.columns:
        rows = rows.with_columns(pl.when(pl.col(place).fill_null(1) == 1).then(RAW))
    return rows

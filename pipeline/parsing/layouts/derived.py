"""Views of a table with columns made out of others, for where it has no layout as it stands."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import polars as pl

from ..table import Table
from ..values.scorelines import scoreline
from ..values.text import keywords, names
from .vocabulary import ROLES, header_key

_PAIRINGS = ("match", "matchup", "fixture", "bout", "fight", "game", "pairing", "teams", "players")
_VERSUS = {
    r"(?i:vs?\.?|versus)": ("side 1", "side 2"),
    r"(?:@|at)": ("away", "home"),
    r"(?i:def\.?|d\.|beat|bt)": ("winner", "loser"),
    r"[-\u2013\u2014]": ("side 1", "side 2"),
}
_GIVEN_NAMES = ("firstname", "givenname", "forename")
_FAMILY_NAMES = ("lastname", "familyname", "surname")

_Made = dict[str, pl.Expr]
"""New columns by header, out of the tidy text of others."""


def with_derived_columns(table: Table) -> Table | None:
    """The table with every column that can be derived, or None if none can."""
    keys = [header_key(header) for header in table.headers]
    makers: list[Callable[[Table, list[str]], _Made]] = [_sides, _full_names, _sets]
    made = {header: cells for make in makers for header, cells in make(table, keys).items()}
    if not made:
        return None
    width = len(keys)
    added = {str(position): cells for position, cells in enumerate(made.values(), width)}

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in table.chunks(
            [*map(int, _sources(made.values())), *(i for i in columns if i < width)]
        ):
            yield rows.hstack(_tidied(rows, made.values()).select(**added))

    return replace(table, headers=[*table.headers, *made], chunks=chunks)


def _sources(made: Iterable[pl.Expr]) -> set[str]:
    return {name for cells in made for name in cells.meta.root_names()}


def _tidied(rows: pl.DataFrame, made: Iterable[pl.Expr]) -> pl.DataFrame:
    return pl.DataFrame({name: names(rows[name]) for name in _sources(made)})


def _sides(table: Table, keys: list[str]) -> _Made:
    """Out of `Ann v Bob`."""
    for position in (keys.index(key) for key in _PAIRINGS if key in keys):
        cells = names(table.sample[str(position)]).drop_nulls()
        for mark, sides in _VERSUS.items():
            if (cells.str.count_matches(f" {mark} ") == 1).sum() > 0.9 * len(cells):
                cell = pl.col(str(position))
                cell = pl.when(cell.str.count_matches(f" {mark} ") == 1).then(cell)
                pattern = f"^(.+) {mark} (.+)$"
                return {side: cell.str.extract(pattern, n) for n, side in enumerate(sides, 1)}
    return {}


def _full_names(table: Table, keys: list[str]) -> _Made:
    """Out of a first name and a last name."""
    parts = [
        next((str(keys.index(key)) for key in known if key in keys), None)
        for known in (_GIVEN_NAMES, _FAMILY_NAMES)
    ]
    if None in parts or set(keys) & set(ROLES["player"]):
        return {}
    return {"full name": pl.concat_str(filter(None, parts), separator=" ", ignore_nulls=True)}


def _sets(table: Table, keys: list[str]) -> _Made:
    """One scoreline out of a column for each set, or for each side in each set."""
    by_set: dict[str, list[str]] = defaultdict(list)
    for position, key in enumerate(keys):
        if found := re.search(r"(?:set|game)(\d)", key):
            by_set[found[1]].append(str(position))
    widths = {len(columns) for columns in by_set.values()}
    if len(by_set) < 2 or widths not in ({1}, {2}):
        return {}
    sets = [pl.concat_str(columns, separator="-") for columns in by_set.values()]
    words = keywords(_tidied(table.sample.head(100), sets[:1]).select(sets[0]).to_series())
    if not words or not all(map(scoreline, words)):
        return {}
    return {"set scores": pl.concat_str(sets, separator=" ", ignore_nulls=True)}

"""Views of a table with columns made out of others, for where it has no layout as it stands."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import polars as pl

from ...options.read_options import ReadOptions
from ..table import Table
from ..values.scorelines import scoreline
from ..values.text import as_keywords, as_text, is_value, keyword, keywords, names
from .columns import keys_as_stated
from .vocabulary import FAMILY_NAMES, GIVEN_NAMES, ROLES, header_key

_PAIRINGS = ("match", "matchup", "fixture", "bout", "fight", "game", "pairing", "teams", "players")
_ROLES = ("pairing", "firstname", "lastname", *(f"set{number}" for number in range(1, 10)))
_USUAL_WORDS = {"win": "win", "loss": "loss", "draw": "draw", "unplayed": "not played"}
_VERSUS = {
    r"(?i:vs?\.?|versus)": ("side 1", "side 2"),
    r"(?:@|at)": ("away", "home"),
    r"(?i:def\.?|d\.|beat|bt)": ("winner", "loser"),
    r"[-\u2013\u2014]": ("side 1", "side 2"),
}
_ANY_MARK = re.compile(rf"\s(?:{'|'.join(_VERSUS)})\s")

_Made = dict[str, pl.Expr]
"""New columns by header, out of the tidy text of others."""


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


def with_derived_columns(table: Table, options: ReadOptions) -> Table | None:
    """Add every column that can be derived, or give None if none can."""
    keys, consumed = keys_as_stated(table, options.columns, _ROLES)
    makers: list[Callable[[Table, list[str]], _Made]] = [_sides, _full_names, _sets]
    made = {header: cells for make in makers for header, cells in make(table, keys).items()}
    if options.owner:
        made["player"] = pl.when(pl.col("0").is_null()).then(None).fill_null(pl.lit(options.owner))
    if not made:
        return None
    width = len(keys)
    added = {str(position): cells for position, cells in enumerate(made.values(), width)}

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        for rows in table.chunks(
            [*map(int, _sources(made.values())), *(i for i in columns if i < width)]
        ):
            yield rows.hstack(_tidied(rows, made.values()).select(**added))

    return replace(
        table, headers=[*table.headers, *made], chunks=chunks, consumed=table.consumed | consumed
    )


def _sources(made: Iterable[pl.Expr]) -> set[str]:
    return {name for cells in made for name in cells.meta.root_names()}


def _tidied(rows: pl.DataFrame, made: Iterable[pl.Expr]) -> pl.DataFrame:
    return pl.DataFrame({name: names(rows[name]) for name in _sources(made)})


def _sides(table: Table, keys: list[str]) -> _Made:
    """Out of `Ann v Bob`, in any column. A dash or `at` needs a header that speaks of a match."""
    headed = [keys.index(key) for key in _PAIRINGS if key in keys]
    for position in dict.fromkeys([*headed, *range(min(len(keys), 100))]):
        cells = table.sample[str(position)]
        if cells.dtype.is_numeric() or cells.dtype.is_temporal() or cells.dtype.is_nested():
            continue
        if not any(_ANY_MARK.search(str(cell)) for cell in cells.drop_nulls().head(5).to_list()):
            continue
        cells = names(cells if position in headed else cells.head(200)).drop_nulls()
        for mark, sides in _VERSUS.items():
            if (cells.str.count_matches(f" {mark} ") == 1).sum() <= 0.9 * len(cells):
                continue
            pattern = f"^(.+) {mark} (.+)$"
            one, other = (set(cells.str.extract(pattern, n).drop_nulls()) for n in (1, 2))
            both = [name for name in one & other if not is_value(name)]
            if position in headed or len(both) > len(one) / 3:
                cell = pl.col(str(position))
                cell = pl.when(cell.str.count_matches(f" {mark} ") == 1).then(cell)
                return {side: cell.str.extract(pattern, n) for n, side in enumerate(sides, 1)}
    return {}


def _full_names(table: Table, keys: list[str]) -> _Made:
    """Out of a first name and a last name."""
    parts = [
        next((str(keys.index(key)) for key in known if key in keys), None)
        for known in (GIVEN_NAMES, FAMILY_NAMES)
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

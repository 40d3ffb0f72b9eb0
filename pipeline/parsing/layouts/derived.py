"""Views of a table with columns made out of others, for where it has no layout as it stands."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import polars as pl

from ...options.read_options import ReadOptions
from ..table import LIST_SEPARATOR, Table
from ..values.scorelines import scoreline
from ..values.text import as_text, is_value, keywords, names
from .columns import keys_as_stated
from .lineups import names_in_cell
from .vocabulary import FAMILY_NAMES, GIVEN_NAMES, ROLES, side_role

_PAIRINGS = ("match", "matchup", "fixture", "bout", "fight", "game", "pairing", "teams", "players")
_ROLES = ("pairing", "firstname", "lastname", *(f"set{number}" for number in range(1, 10)))

_VERSUS = {
    r" (?i:vs?\.?|versus) ": ("side 1", "side 2"),
    r" (?:@|at) ": ("away", "home"),
    r" (?i:def\.?|d\.|beat|bt|>) ": ("winner", "loser"),
    r" (\d+ ?[-:\u2013] ?\d+) ": ("side 1", "scoreline", "side 2"),
    r" [-\u2013\u2014] ": ("side 1", "side 2"),
    r" ?[;|] ?": ("side 1", "side 2"),
}
"""What may stand between two sides in a cell, and the headers of the parts."""
_ANY_MARK = re.compile("|".join([*_VERSUS, LIST_SEPARATOR]))

_Made = dict[str, pl.Expr]
"""New columns by header, out of the tidy text of others."""


def with_derived_columns(table: Table, options: ReadOptions) -> Table | None:
    """Add every column that can be derived, or give None if none can."""
    keys, consumed = keys_as_stated(table, options.columns, _ROLES)
    sides = _sides(table, keys)
    made = sides | _team_scores(table, keys) | _full_names(keys) | _sets(table, keys)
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
        table,
        headers=[*table.headers, *made],
        chunks=chunks,
        consumed=table.consumed | consumed,
        divided=frozenset(map(int, _sources(sides.values()))),
    )


def _sources(made: Iterable[pl.Expr]) -> set[str]:
    return {name for cells in made for name in cells.meta.root_names()}


def _tidied(rows: pl.DataFrame, made: Iterable[pl.Expr]) -> pl.DataFrame:
    return pl.DataFrame({name: _written(rows[name]) for name in _sources(made)})


def _written(cells: pl.Series) -> pl.Series:
    """Tidy text, with a real list as `ann | bob`."""
    items = as_text(cells).str.strip_chars_end(LIST_SEPARATOR)
    return names(items.str.replace_all(LIST_SEPARATOR, " | ", literal=True))


def _sides(table: Table, keys: list[str]) -> _Made:
    """Out of `Ann v Bob`, in a column that is headed as a match or whose names change sides."""
    headed = [keys.index(key) for key in _PAIRINGS if key in keys]
    for position in dict.fromkeys([*headed, *range(min(len(keys), 100))]):
        cells = table.sample[str(position)]
        if cells.dtype.is_numeric() or cells.dtype.is_temporal() or cells.dtype.is_nested():
            continue
        if not any(_ANY_MARK.search(str(cell)) for cell in cells.drop_nulls().head(5).to_list()):
            continue
        cells = _written(cells if position in headed else cells.head(200)).drop_nulls()
        if not (mark := versus_mark(cells)):
            continue
        pattern = f"^(.+?){mark}(.+)$"
        parts = dict(enumerate(_VERSUS[mark], 1))
        one, other = (_names_in(cells.str.extract(pattern, n)) for n in (1, len(parts)))
        if position in headed or len(one & other) > len(one) / 3:
            cell = pl.col(str(position))
            cell = pl.when(cell.str.count_matches(mark) == 1).then(cell)
            return {header: cell.str.extract(pattern, n) for n, header in parts.items()}
    return {}


def versus_mark(cells: pl.Series) -> str | None:
    """Find what stands between two sides, once in nearly every cell."""
    once = (m for m in _VERSUS if (cells.str.count_matches(m) == 1).sum() > 0.9 * len(cells))
    return next(once, None)


def _names_in(sides: pl.Series) -> set[str]:
    parts = {part for side in sides.drop_nulls() for part in names_in_cell(side)}
    return {part for part in parts if not is_value(part)}


def _team_scores(table: Table, keys: list[str]) -> _Made:
    """Out of `red_score` and `blue_score`, where each player's row says `red` or `blue`."""
    team = next((str(keys.index(key)) for key in ROLES["team"] if key in keys), None)
    roles = [(side_role(header), str(at)) for at, header in enumerate(table.headers)]
    scores = {role.side: at for role, at in reversed(roles) if role and role.kind == "score"}
    words = keywords(table.sample[team].head(2000)) if team else []
    sides = {word: getattr(side_role(word), "side", None) for word in words}
    if not team or len(sides) < 2 or not all(side and side in scores for side in sides.values()):
        return {}
    label = pl.col(team).str.to_lowercase()
    own = (pl.when(label == word).then(scores[side or ""]) for word, side in sides.items())
    return {"team_score": pl.coalesce(own)}


def _full_names(keys: list[str]) -> _Made:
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

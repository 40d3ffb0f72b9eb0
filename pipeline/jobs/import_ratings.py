"""Brings in TrueSkill, OpenSkill or Elo ratings as starting skills."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import polars as pl

from cdn_engine.rating.conversions import Imported, imported

from ..errors import InputError
from ..options.read_options import ReadOptions
from ..options.settings import DEFAULT_WAIT, RunSettings
from ..parsing import formats
from ..parsing.formats.columnar import memory_tables
from ..parsing.scratch import Scratch
from ..parsing.table import DAMAGE, LINE, Table
from ..parsing.values.numbers import decimal_mark, numbers
from ..parsing.values.text import as_text
from ..records.names import clean_name, name_key
from ..records.summary import Summary, count
from ..runner import Runner
from .edit import edit
from .publishing import writing
from .start_with import StartWith

# The first that a table has is used: beside `mu`, a `rating` is most likely mu - 3 sigma.
_HEADERS = {
    "player": ("player", "name", "player_id", "id"),
    "rating": ("mu", "mean", "elo", "rating"),
    "deviation": ("sigma", "sd", "deviation", "rd"),
}
_FIX = "Give a table with the columns player, mu or rating, and optionally sigma."
_FAR = 5.0  # in skill or in noise; no league's middle player is so far from one


class _Entry(NamedTuple):
    place: str
    player: Any
    rating: Any
    deviation: Any = None


def import_ratings(
    store: Path,
    ratings: Any,
    system: str,
    *,
    newcomer: float | None = None,
    pool: str | None = None,
    wait: float = DEFAULT_WAIT,
    runner: Runner,
) -> Summary:
    """Replace a pool's starting skills, and replay. Makes the store if there is none. `ratings` is
    a file, a table, or a dict by name of numbers, of pairs, or of objects with `mu` and `sigma`."""
    skills, settings = _starting_skills(ratings, system, newcomer), RunSettings(wait=wait)
    if not store.exists():
        with writing(store, "create", wait, runner) as draft:
            draft.publish()
    summary = edit(store, "import-ratings", StartWith(skills, pool), settings, runner)
    runner.observer.note(f"Imported the ratings of {count(len(skills), 'player')}.")
    if skills and abs(middle := median(rating.mean for _, rating in skills)) > _FAR:
        runner.observer.warn(
            f"These players are far from a newcomer: their middle skill is {middle:,.1f}, where "
            "0 is usual. If --system or --newcomer was wrong, import them again."
        )
    return summary


def _starting_skills(
    ratings: Any, system: str, newcomer: float | None
) -> list[tuple[str, Imported]]:
    """Read each player and their rating. One bad row stops it, since a gap would go unseen."""
    try:
        imported(system, 0.0, None, newcomer)
    except ValueError as error:
        raise InputError(str(error)) from None
    skills: dict[str, tuple[str, Imported]] = {}
    for place, player, rating, deviation in _entries(ratings):
        name = clean_name("" if player is None else str(player))
        if not name:
            raise InputError("the player has no name.", place, "Give one, or remove the row.")
        if name in skills:
            raise InputError(f"{name!r} is listed twice.", place, "Keep one row for each player.")
        try:
            spread = None if deviation is None else _number(deviation)
            skills[name] = name, imported(system, _number(rating), spread, newcomer)
        except ValueError as error:
            raise InputError(str(error), place) from None
    return list(skills.values())


def _entries(ratings: Any) -> list[_Entry]:
    if isinstance(ratings, Mapping):
        return [_Entry(repr(name), name, *_parts(rating)) for name, rating in ratings.items()]
    is_file, scratch = isinstance(ratings, str | os.PathLike), Scratch(None)
    shown = os.fspath(ratings) if is_file else "table"
    try:
        if is_file:
            return _rows(formats.tables(Path(ratings), ReadOptions(), scratch), shown)
        return _rows(memory_tables(ratings, scratch), shown)
    except OSError as error:
        raise InputError(f"{error.strerror}.", shown, "Check the name.") from None
    except InputError as error:
        raise InputError(error.cause, ", ".join(filter(None, (shown, error.place))), _FIX) from None


def _rows(tables: Iterable[Table], shown: str) -> list[_Entry]:
    table, columns = _with_ratings(tables)
    rows = pl.concat(table.chunks(sorted(columns)), how="diagonal_relaxed")
    if DAMAGE in rows.columns:
        for line, damage in rows.select(LINE, DAMAGE).drop_nulls().rows():
            raise InputError(f"{damage}.", f"line {line}")
    players, *figures = (rows[str(column)] for column in columns)
    mark = decimal_mark([(cells.name, cells) for cells in figures], table.decimal_hint or "point")
    values = [_values(cells, mark or "point") for cells in figures]
    return [
        _Entry(f"{shown}, line {line}", *row)
        for line, *row in zip(rows[LINE], as_text(players), *values, strict=True)
        if any(cell not in (None, "") for cell in row)
    ]


def _with_ratings(tables: Iterable[Table]) -> tuple[Table, list[int]]:
    """The first reading that has players and ratings, and its columns in the order of `_Entry`."""
    missing = "player"
    for table in tables:
        at = {name_key(clean_name(header)): n for n, header in enumerate(table.headers)}
        player, rating, deviation = (
            [at[name] for name in names if name in at][:1] for names in _HEADERS.values()
        )
        if player and rating:
            return table, player + rating + deviation
        missing = "rating" if player else missing
    raise InputError(f"no column holds the {missing}.")


def _values(cells: pl.Series, mark: str) -> list[Any]:
    """Numbers, but for the cells that hold none, which stay as written."""
    values, wrong = numbers(cells, mark)
    return [cell if bad else value for cell, value, bad in zip(cells, values, wrong, strict=True)]


def _parts(rating: Any) -> tuple[Any, ...]:
    if hasattr(rating, "mu") and hasattr(rating, "sigma"):
        return rating.mu, rating.sigma
    return tuple(rating) if isinstance(rating, tuple | list) and len(rating) == 2 else (rating,)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        shown = "An empty cell" if value is None else repr(value)
        raise ValueError(f"{shown} is not a number; give one such as 25.3.") from None

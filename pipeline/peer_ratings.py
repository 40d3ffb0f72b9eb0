"""Reads a table of TrueSkill, OpenSkill or Elo ratings as starting skills."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from cdn_engine.rating.conversions import to_skill

from .errors import InputError
from .names import clean_name, name_key

# The first that a table has is used: beside `mu`, a `rating` is most likely mu - 3 sigma.
_HEADERS = {
    "player": ("player", "name", "player_id", "id"),
    "rating": ("mu", "mean", "elo", "rating"),
    "deviation": ("sigma", "sd", "deviation", "rd"),
}
_FIX = "Give a table with the columns player, mu or rating, and optionally sigma."


def starting_skills(
    source: Any, system: str, newcomer: float | None = None
) -> list[tuple[str, float, float]]:
    """(player, mean, sd) from a file, a table, or a dict by name of numbers, pairs of numbers or
    objects with `mu` and `sigma`. One bad row stops it, since a gap would go unseen."""
    try:
        to_skill(system, 0.0, None, newcomer)
    except ValueError as error:
        raise InputError(str(error)) from None
    skills: dict[str, tuple[str, float, float]] = {}
    for place, player, rating, deviation in _entries(source):
        name = clean_name("" if player is None else str(player))
        if not name:
            raise InputError("the player has no name.", place, "Give one, or remove the row.")
        if name in skills:
            raise InputError(f"{name!r} is listed twice.", place, "Keep one row for each player.")
        try:
            spread = None if deviation is None else _number(deviation)
            skills[name] = name, *to_skill(system, _number(rating), spread, newcomer)
        except ValueError as error:
            raise InputError(str(error), place) from None
    return list(skills.values())


def _entries(source: Any) -> list[tuple[Any, ...]]:
    """The place, player, rating and deviation of each."""
    if isinstance(source, Mapping):
        return [(repr(name), name, *_parts(rating)) for name, rating in source.items()]
    is_file = isinstance(source, str | os.PathLike)
    shown = os.fspath(source) if is_file else "table"
    try:
        table = _read(Path(source)) if is_file else pl.DataFrame(source)
    except OSError as error:
        raise InputError(f"{error.strerror}.", shown, "Check the name.") from None
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        raise InputError(f"it cannot be read: {str(error).splitlines()[0]}", shown, _FIX) from None
    headers = {name_key(clean_name(header)): header for header in table.columns}
    columns = []
    for role, names in _HEADERS.items():
        header = next((headers[name] for name in names if name in headers), None)
        if header is None and role != "deviation":
            raise InputError(f"no column holds the {role}.", shown, _FIX)
        columns.append([None] * table.height if header is None else table[header].to_list())
    rows = enumerate(zip(*columns, strict=True), 1)
    return [(f"{shown}, row {n}", *row) for n, row in rows if row != (None, None, None)]


def _read(path: Path) -> pl.DataFrame:
    data = path.read_bytes()
    if data.startswith(b"PAR1"):
        return pl.read_parquet(data)
    header = data.partition(b"\n")[0].decode(errors="replace")
    return pl.read_csv(data, separator=max(",;\t", key=header.count), infer_schema=False)


def _parts(rating: Any) -> tuple[Any, Any]:
    if hasattr(rating, "mu") and hasattr(rating, "sigma"):
        return rating.mu, rating.sigma
    is_pair = isinstance(rating, tuple | list) and len(rating) == 2
    return (rating[0], rating[1]) if is_pair else (rating, None)


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        shown = "An empty cell" if value is None else repr(value)
        raise ValueError(f"{shown} is not a number; give one such as 25.3.") from None

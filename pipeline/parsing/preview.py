"""What reading a source would give, in brief."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import polars as pl

from ..errors import InputError
from ..options.read_options import ReadOptions
from ..records.fixtures import LastPlayed
from ..records.game_table import REJECT_SCHEMA, Reading
from .describing import result_in_words
from .strictness import unexcused
from .values.text import keys

GAME_COLUMNS = ("line", "game_id", "played_at", "pool", "mode", "variant", "result")
_REJECT_COLUMNS = ("line", "reason", "raw")


@dataclass
class Preview:
    """The counts are of the whole source."""

    source: str
    reading: str | None = None  # None if it could not be read at all
    games: int = 0
    players: int = 0
    rejected: int = 0
    fixtures: int = 0  # among the rejected, where they come last
    first_day: date | None = None
    last_day: date | None = None
    first_games: list[tuple[Any, ...]] = field(default_factory=list)
    first_rejects: list[tuple[Any, ...]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    possible_context: list[str] = field(default_factory=list)
    error: InputError | None = None  # what would stop a run

    def as_dict(self) -> dict[str, Any]:
        """With names for the fields of games and rejects."""
        return vars(self) | {
            "first_games": [dict(zip(GAME_COLUMNS, g, strict=True)) for g in self.first_games],
            "first_rejects": [
                dict(zip(_REJECT_COLUMNS, r, strict=True)) for r in self.first_rejects
            ],
        }


def preview(
    read: Callable[[ReadOptions], Reading], options: ReadOptions, name: str, top: int
) -> Preview:
    """Read a source to its end, and keep the first `top` games and rejects."""
    seen = Preview(name)
    players = pl.Series("player", dtype=pl.String)
    last, set_aside = LastPlayed(), [REJECT_SCHEMA.to_frame()]
    try:
        # Stopping at the first problem would hide the others.
        reading = read(replace(options, strict=False))
        seen.reading, seen.possible_context = reading.description, reading.possible_context()
        for games, rejects in reading.batches:
            seen.games += games["ordinal"].n_unique()
            last = last.after(games)
            set_aside.append(rejects)
            players = pl.concat([players, games["player"].unique()]).unique()
            days = games["played_at"].dt.date().drop_nulls().unique().to_list()
            days += [day for day in (seen.first_day, seen.last_day) if day]
            seen.first_day, seen.last_day = min(days, default=None), max(days, default=None)
            seen.first_games = sorted(seen.first_games + _first(games, top), key=_line)[:top]
        seen.warnings = [*reading.missing_context.values(), *reading.warnings(None)]
    except InputError as error:
        seen.error = error
    rejects = pl.concat(set_aside, how="diagonal")
    if options.strict and len(unexcused(rejects, last)) and not seen.error:
        seen.error = InputError("--strict would stop at the first record that is set aside.", name)
    rejects = rejects.with_columns(fixture=last.to_come(rejects)).sort("fixture", *_REJECT_COLUMNS)
    seen.rejected, seen.fixtures = len(rejects), int(rejects["fixture"].sum())
    seen.first_rejects = rejects.select(_REJECT_COLUMNS).head(top).rows()
    seen.players = keys(players, options.case_sensitive).n_unique()
    return seen


def _line(game: tuple[Any, ...]) -> int:
    return int(game[0])


def _first(games: pl.DataFrame, top: int) -> list[tuple[Any, ...]]:
    wanted = games["ordinal"].unique().sort().head(top).to_list()
    return [
        (*game.select(GAME_COLUMNS[:-1]).row(0), result_in_words(game))
        for game in games.filter(pl.col("ordinal").is_in(wanted)).partition_by("ordinal")
    ]

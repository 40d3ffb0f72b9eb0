"""What reading a source would give, in brief."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

import polars as pl

from ..errors import InputError
from ..options.read_options import ReadOptions
from ..records.game_table import REJECT_SCHEMA, Reading
from .describing import result_in_words
from .values.text import keys

GAME_COLUMNS = ("line", "game_id", "played_at", "pool", "mode", "variant", "result")


@dataclass
class Preview:
    """The counts are of the whole source."""

    source: str
    reading: str | None = None  # None if it could not be read at all
    games: int = 0
    players: int = 0
    rejected: int = 0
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
            "first_rejects": [dict(zip(REJECT_SCHEMA, r, strict=True)) for r in self.first_rejects],
        }


def preview(
    read: Callable[[ReadOptions], Reading], options: ReadOptions, name: str, top: int
) -> Preview:
    """Read a source to its end, and keep the first `top` games and rejects."""
    seen = Preview(name)
    players = pl.Series("player", dtype=pl.String)
    try:
        # Stopping at the first problem would hide the others.
        reading = read(replace(options, strict=False))
        seen.reading, seen.possible_context = reading.description, reading.possible_context()
        for games, rejects in reading.batches:
            seen.games += games["ordinal"].n_unique()
            seen.rejected += len(rejects)
            players = pl.concat([players, games["player"].unique()]).unique()
            days = games["played_at"].dt.date().drop_nulls().unique().to_list()
            days += [day for day in (seen.first_day, seen.last_day) if day]
            seen.first_day, seen.last_day = min(days, default=None), max(days, default=None)
            seen.first_games = sorted(seen.first_games + _first(games, top), key=_line)[:top]
            first = rejects.select(REJECT_SCHEMA.names()).head(top).rows()
            seen.first_rejects = sorted(seen.first_rejects + first)[:top]
        seen.warnings = [*reading.missing_context.values(), *reading.warnings(None)]
    except InputError as error:
        seen.error = error
    seen.players = keys(players, options.case_sensitive).n_unique()
    if options.strict and seen.rejected and not seen.error:
        seen.error = InputError("--strict would stop at the first record that is set aside.", name)
    return seen


def _line(game: tuple[Any, ...]) -> int:
    return int(game[0])


def _first(games: pl.DataFrame, top: int) -> list[tuple[Any, ...]]:
    wanted = games["ordinal"].unique().sort().head(top).to_list()
    return [
        (*game.select(GAME_COLUMNS[:-1]).row(0), result_in_words(game))
        for game in games.filter(pl.col("ordinal").is_in(wanted)).partition_by("ordinal")
    ]

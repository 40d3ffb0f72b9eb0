"""The validated game table: what every reader gives, and all that later stages know of a source."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import polars as pl

# One row per player per game. A game's rows stand together, in any order, and agree on everything
# about the game; a team's rows agree on everything about the team. A game has two teams or more,
# and no player twice. Text is trimmed, NFC-normalised and never empty. Numbers are finite or null.
GAME_SCHEMA = pl.Schema(
    {
        "ordinal": pl.Int64(),  # one value for each game of the source, rising in file order
        "line": pl.Int64(),  # where the game's first record is
        "game_id": pl.String(),  # null throughout if the source has no ids; unique in its pool
        "played_at": pl.Datetime("us"),  # UTC; null throughout if the source has no dates
        "pool": pl.String(),  # these three may be null
        "mode": pl.String(),
        "variant": pl.String(),
        "lower_is_better": pl.Boolean(),  # scores stay as written
        "team": pl.String(),  # null where the player is alone
        "rank": pl.Int32(),  # as given, or worked out from the scores or the winner
        "team_score": pl.Float64(),  # as given, or the sum of scores; null for all teams or none
        "home": pl.Boolean(),
        "player": pl.String(),  # as spelled
        "score": pl.Float64(),  # may be null
        "weight": pl.Float64(),
        "dnf": pl.Boolean(),
        # Tells apart games with no id that agree in all of the above, as chess games of one day do
        # that differ in round, colours or moves. Null where the format has nothing of the kind.
        "mark": pl.UInt64(),
        "side_name": pl.String(),  # such as white or blue; null where the source names no sides
    }
)

# Each context column that the source has adds two more, either of which may be null: its name after
# these prefixes. They hold text and numbers, and are no part of a game's content.
LABEL, NUMBER = "label:", "number:"


def context_names(games: pl.DataFrame) -> list[str]:
    return [name.removeprefix(LABEL) for name in games.columns if name.startswith(LABEL)]


# One row for each game, or record of no game, that was set aside. `fixture` is null, unless the
# game's result may still come: see fixtures.py.
REJECT_SCHEMA = pl.Schema(
    {"line": pl.Int64(), "reason": pl.String(), "raw": pl.String(), "fixture": pl.String()}
)

BATCH_ROWS = 1_000_000
"""About the most rows in a batch, which bounds the memory that a large source needs."""


class Batch(NamedTuple):
    """Whole games, and rejects, from one part of a source. Either table may be empty."""

    games: pl.DataFrame
    rejects: pl.DataFrame


KnownPlayers = Callable[[], pl.DataFrame]
"""Gives `player` and `games` for those who are already rated."""


class Reading(NamedTuple):
    """How a source was understood, and its games. Iterating can still raise `InputError`."""

    description: str  # one line
    batches: Iterator[Batch]
    warnings: Callable[[KnownPlayers | None], list[str]]
    """What a person should look at, to be asked for once the batches have been taken."""
    id_column: str | None = None  # the header of the games' ids
    spans_records: bool = False  # a game has several rows, or several JSON records
    missing_context: Mapping[str, str] = {}  # the columns that it lacks, each with a sentence
    possible_context: Callable[[], list[str]] = list

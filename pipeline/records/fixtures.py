"""A game with no result yet, as its record lists it. It travels as JSON in the column `fixture` of
that record's reject, so that every kind of source keeps and replaces it with its other records."""

import json
from typing import NamedTuple, Self

import polars as pl

from .game_table import LABEL, NUMBER, context_names
from .time_keys import PER_DAY


class Value(NamedTuple):
    """What one context column says of one participant."""

    context: str
    label: str | None
    number: float | None


class Entrant(NamedTuple):
    player: str
    team: str | None  # None where the player is alone
    home: bool
    side_name: str | None
    context: list[Value]


class Listing(NamedTuple):
    """The fields are those of the game table."""

    game_id: str | None
    time_key: int | None
    pool: str | None
    mode: str | None
    variant: str | None
    replaced: bool  # by a later record of its source with the same id
    entrants: list[Entrant]

    @classmethod
    def parse(cls, text: str) -> Self:
        fields = json.loads(text)
        entrants = [
            Entrant(**each | {"context": [Value(**value) for value in each.get("context", ())]})
            for each in fields.pop("entrants")
        ]
        return cls(**fields, entrants=entrants)


def listings(rows: pl.DataFrame) -> pl.DataFrame:
    """Give `game` and the JSON `fixture` for rows of the game table with `game` and `replaced`."""
    values = [
        pl.struct(context=pl.lit(name), label=pl.col(LABEL + name), number=pl.col(NUMBER + name))
        for name in context_names(rows)
    ]
    context = [pl.concat_list(values).alias("context")] if values else []
    rows = rows.with_columns(
        time_key=pl.col("played_at").cast(pl.Int64),
        entrants=pl.struct("player", "team", "home", "side_name", *context),
    )
    games = rows.group_by("game", maintain_order=True).agg(
        pl.col(Listing._fields[:-1]).first(), "entrants"
    )
    return games.select("game", fixture=pl.struct(Listing._fields).struct.json_encode())


def without_context(text: str, column: str) -> str:
    fields = json.loads(text)
    for each in fields["entrants"]:
        each["context"] = [value for value in each.get("context", ()) if value["context"] != column]
    return json.dumps(fields)


class LastPlayed(NamedTuple):
    """How far the results of a source, or of a pool, have come."""

    time_key: int | None = None
    undated_line: int = 0

    def after(self, games: pl.DataFrame) -> "LastPlayed":
        """Give the mark that has seen these rows of the game table too."""
        time = pl.col("played_at")
        time_key, line = games.select(
            pl.max_horizontal(time.cast(pl.Int64).max(), pl.lit(self.time_key, pl.Int64)),
            pl.col("line").filter(time.is_null()).max(),
        ).row(0)
        return LastPlayed(time_key, max(line or 0, self.undated_line))

    def has_passed(self, listing: Listing, line: int) -> bool:
        """Tell whether a game should have had its result by now. The wall clock is never read, so
        the same sources always give the same fixtures."""
        if listing.time_key is None:
            return line < self.undated_line
        return self.time_key is not None and listing.time_key // PER_DAY < self.time_key // PER_DAY

    def to_come(self, rejects: pl.DataFrame) -> pl.Series:
        """Tell which of a source's rejects are fixtures, as far as that source alone can say."""
        found = (
            (Listing.parse(text) if text else None, line)
            for text, line in rejects.select("fixture", "line").rows()
        )
        flags = [bool(x and not x.replaced and not self.has_passed(x, line)) for x, line in found]
        return pl.Series(flags, dtype=pl.Boolean)

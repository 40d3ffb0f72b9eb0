"""Which column holds what: the one description to which every layout is reduced."""

from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

PREFIX = r"^(?:\(\d\d?\)|\[\d\d?\]|@|at|vs\.?) +"
"""What may stand before a side's name and is no part of it: a seeding, or where it played."""


class Column(NamedTuple):
    """A column of the table."""

    position: int
    header: str

    def of(self, rows: pl.DataFrame) -> pl.Series:
        """Its cells in a chunk."""
        return rows[str(self.position)]


class Member(NamedTuple):
    """Where a row names a player, or a list of them, and gives that player's own score."""

    player: Column
    score: Column | None = None


class Turned(NamedTuple):
    """Where a column holds one of these words, the result is told from the second side."""

    column: Column
    words: tuple[str, ...]
    remark: str


@dataclass
class Side:
    """One team's columns in a row that holds a whole game."""

    label: str
    members: list[Member]
    team: Column | None = None
    code: Column | None = None  # an id beside the name, by which a winner may be named
    score: Column | None = None
    rank: Column | None = None
    won: Column | None = None
    place: int | None = None  # where the header itself gives it, as `winner` does
    home: bool = False
    player: str | None = None  # where the header is the player's name

    @property
    def naming(self) -> list[Column]:
        """The columns by whose values a result may name this side."""
        first = [member.player for member in self.members[:1]]
        return [column for column in (*first, self.team, self.code) if column]


@dataclass
class Layout:
    """A table's columns by role. With no `sides`, each row is one player's part in a game."""

    name: str
    roles: dict[str, Column]
    sides: list[Side] = field(default_factory=list)
    key: list[Column] = field(default_factory=list)  # with the pool, tells games apart
    separator: str | None = None  # between the players in a cell
    outcomes: dict[str, str] = field(default_factory=dict)  # what the words of a result mean
    names_winner: bool = True  # a result that is also the name of a side means that side
    lower_is_better: bool = False
    winner_first: bool = False  # in the scoreline, whichever side that is
    prefixed: bool = False  # names may have a `PREFIX`
    turned: Turned | None = None
    zero_is_last: bool = False  # as a rank
    aliases: dict[str, str] = field(default_factory=dict)  # other spellings of the sides' names
    mirrored: bool = False  # each game has a row from either side's point of view
    fill_down: bool = False  # a game's id and date are written on its first row only

    def players(self, names: pl.Series) -> pl.Series:
        """Tidy names of sides, with one spelling for each."""
        names = names.str.replace(PREFIX, "") if self.prefixed else names
        return names.replace(self.aliases) if self.aliases else names

    def assignments(self) -> list[tuple[str, Column]]:
        """Every column that is read, with its role as `--columns` names it."""
        found = list(self.roles.items())
        found += [("game", column) for column in self.key if column not in self.roles.values()]
        found += [("view", self.turned.column)] if self.turned else []
        for side in self.sides:
            for number, member in enumerate(side.members, 1):
                name = f"{side.label}_player{number}" if len(side.members) > 1 else side.label
                found.append((name, member.player))
                found += [(f"{name}_score", member.score)] if member.score else []
            parts = {"team": side.team, "score": side.score, "rank": side.rank, "won": side.won}
            parts["id"] = side.code
            found += [(f"{side.label}_{part}", column) for part, column in parts.items() if column]
        return found

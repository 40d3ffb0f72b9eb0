"""Which column holds what: the one description to which every layout is reduced."""

from dataclasses import dataclass, field
from typing import NamedTuple

import polars as pl

from ..table import Directory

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


class Venue(NamedTuple):
    """A column that says where the first side played, as H, A or N."""

    column: Column
    of_second: bool = False  # it speaks of the second side
    by_name: bool = False  # it names the host
    blank_is_home: bool = False  # it marks only the other games, as with @


class Stated(NamedTuple):
    """A column that says who won a game that is in one row."""

    column: Column
    outcomes: dict[str, str]  # what its words mean
    names_side: bool = True  # a word that is also the name of a side means that side
    of_loser: bool = False


class Holder(NamedTuple):
    """Whose value a column holds, by place in `Layout.sides` and `Side.members`. None is all."""

    side: int | None = None
    member: int | None = None


class ContextColumn(NamedTuple):
    """Something known before the game, which a row may give once or for each side or player."""

    name: str
    columns: dict[Holder, Column]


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
    outcomes: dict[str, str] = field(default_factory=dict)  # of the words of a player's own result
    result: Stated | None = None
    next_result: Stated | None = None  # for games of which the result and the scores say nothing
    venue: Venue | None = None
    lower_is_better: bool = False
    winner_first: bool = False  # in the scoreline, whichever side that is
    prefixed: bool = False  # names may have a `PREFIX`
    turned: Turned | None = None
    zero_is_last: bool = False  # as a rank
    aliases: dict[str, str] = field(default_factory=dict)  # other spellings of the sides' names
    mirrored: bool = False  # each game has a row from either side's point of view
    doubled: bool = False  # each game has two rows that agree, one after the other
    partners_in_rows: bool = False  # the rows with one id pair off the players of two teams
    fill_down: bool = False  # a game's id and date are written on its first row only
    directory: Directory | None = None  # has the names for the players' ids
    may_have_totals: bool = False  # some rows name no player, but a team or its total
    name_of_totals: str | None = None  # what those rows have for a name, if it is no usual word
    paired: bool = False  # the key ends with a team and its opponents, which are in either order
    second_first: bool = False  # in the scoreline
    warnings: list[str] = field(default_factory=list)  # what was decided against a column's word
    context: list[ContextColumn] = field(default_factory=list)
    missing_context: dict[str, str] = field(default_factory=dict)  # see `Reading`
    side_names: list[str] = field(default_factory=list)  # of `sides`, if they may have an advantage
    side: Column | None = None  # names the side of a row's player
    teams_name_sides: bool = False  # a team with a name such as `blue` is a side

    def context_columns(self) -> list[Column]:
        named = [column for each in self.context for column in each.columns.values()]
        return [*named, *filter(None, [self.side])]

    def players(self, names: pl.Series) -> pl.Series:
        """Tidy names of sides, with one spelling for each."""
        names = names.str.replace(PREFIX, "") if self.prefixed else names
        return names.replace(self.aliases) if self.aliases else names

    def named_roles(self) -> list[tuple[str, Column]]:
        """The columns that belong to no one side."""
        own = {"result": self.result, "next_result": self.next_result, "venue": self.venue}
        return [*((role, part.column) for role, part in own.items() if part), *self.roles.items()]

    def results(self) -> list[Column]:
        """The columns that say how a game ended."""
        endings = ("score", "rank", "won", "result", "winner", "scoreline", "draw")
        return [column for role, column in self.assignments() if role.endswith(endings)]

    def assignments(self) -> list[tuple[str, Column]]:
        """Every column that is read, with its role as `--columns` names it."""
        found = self.named_roles()
        found += [("game", column) for column in self.key if column not in self.roles.values()]
        found += [("view", self.turned.column)] if self.turned else []
        for side in self.sides:
            label = side.label if len(side.label) > 1 else f"side_{side.label}"
            for number, member in enumerate(side.members, 1):
                name = f"{label}_player{number}" if len(side.members) > 1 else label
                found.append((name, member.player))
                found += [(f"{name}_score", member.score)] if member.score else []
            parts = {"team": side.team, "score": side.score, "rank": side.rank, "won": side.won}
            parts["id"] = side.code
            found += [(f"{label}_{part}", column) for part, column in parts.items() if column]
        return found

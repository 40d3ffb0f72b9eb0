"""A table's columns under the names by which they are recognised: their own, or the user's."""

import difflib
from collections import defaultdict

import polars as pl

from ...errors import InputError
from ..quoting import listed, quoted
from ..table import Table
from ..values.numbers import flags, numbers, numeric_share
from ..values.text import keyword, keywords, names
from .layout import Column
from .vocabulary import ROLES, SideRole, header_key, side_role


class UnrecognisedError(InputError):
    """This view of the source is no table of games. `nearness` picks the most useful message."""

    nearness = 0


def unrecognised(cause: str, fix: str, nearness: int) -> UnrecognisedError:
    """An error that lets other header lines, delimiters and sheets be tried."""
    error = UnrecognisedError(cause, "", fix)
    error.nearness = nearness
    return error


class Columns:
    """Finds columns by role. A column that the user maps is treated as if its role headed it."""

    def __init__(self, table: Table, mapping: dict[str, str]) -> None:
        self.table = table
        self.all = [Column(i, header) for i, header in enumerate(table.headers)]
        self._mapped = {
            role: self._locate(role, at) if at else None for role, at in mapping.items()
        }
        self._by_key: dict[str, list[Column]] = defaultdict(list)
        self.free = [column for column in self.all if column not in self._mapped.values()]
        for column in self.free:
            self._by_key[header_key(column.header)].append(column)

    def _locate(self, role: str, wanted: str) -> Column:
        for same in (str.strip, keyword, header_key):
            for column in self.all:
                if same(column.header) == same(wanted) != "":
                    return column
        if wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(self.all):
            return self.all[int(wanted) - 1]
        raise unrecognised(
            f"there is no column {quoted(wanted)}, which --columns.{role} names.",
            f"The columns are {listed(self.table.headers)}.",
            nearness=len(self.all) > 1,
        )

    def is_mapped(self, role: str) -> bool:
        """Whether the user gave this role a column."""
        return any(column and _role_of(name) == role for name, column in self._mapped.items())

    def find(self, role: str) -> Column | None:
        """The surest column for one of `ROLES`."""
        return next(iter(self.candidates(role)), None)

    def candidates(self, role: str) -> list[Column]:
        """The columns that could have this role, the surest first."""
        for name, column in self._mapped.items():
            if _role_of(name) == role:
                return [column] if column else []
        return self.named(*ROLES[role])

    def game_id(self) -> Column | None:
        """The column of ids. Beside a `play_id`, a `game_id` says which game it was a play of."""
        plays = self.named("playid") if self.find("game_id") in self.free else []
        return next(iter(plays), None) or self.find("game_id")

    def game_number(self) -> Column | None:
        """The first such column that rows share: an `id` may well be the row's own."""
        for column in self.candidates("game_number"):
            cells = self.cells(column)
            if cells.n_unique() < len(cells) or len(cells) < 2:
                return column
        return None

    def is_refused(self, role: str) -> bool:
        """Whether the user said that no column has this role."""
        return any(not column and _role_of(name) == role for name, column in self._mapped.items())

    def named(self, *keys: str) -> list[Column]:
        """The columns with any of these headers."""
        return [column for key in keys for column in self._by_key.get(key, ())]

    def side_roles(self) -> list[tuple[SideRole, Column]]:
        """Every column as a part of a side. Those that the user mapped have a doubt of -1."""
        given = [(side_role(name), column) for name, column in self._mapped.items()]
        mapped = [(role._replace(doubt=-1), column) for role, column in given if role and column]
        taken = {role[:3] for role, _ in given if role}
        own = [(side_role(column.header), column) for column in self.free]
        return mapped + [(role, column) for role, column in own if role and role[:3] not in taken]

    def check_all_used(self, used: list[Column]) -> None:
        """A mapping that had no effect is a mistake, which must not pass in silence."""
        for name, column in self._mapped.items():
            if column and column not in used:
                close = difflib.get_close_matches(name, [*ROLES, "home_score", "away_score"], 1)
                hint = f"Did you mean --columns.{close[0]}? " if close and close != [name] else ""
                raise InputError(
                    f"--columns.{name} has no place in the layout that was found.",
                    fix=f"{hint}The roles of each layout are in docs/input.md.",
                )

    def cells(self, column: Column) -> pl.Series:
        """The column's first cells, as tidy text."""
        return names(column.of(self.table.sample))

    def words(self, column: Column) -> list[str]:
        """The distinct values among its first cells, in lower case."""
        return keywords(column.of(self.table.sample).head(2000))

    def holds_flags(self, column: Column) -> bool:
        """Whether it holds true and false, and nothing else."""
        values, wrong = flags(column.of(self.table.sample))
        return values.any() and not wrong.any()

    def counts_from_one(self, column: Column) -> bool:
        """Whether it numbers this file's games, so that another file will use the same numbers."""
        values, wrong = numbers(column.of(self.table.sample))
        is_id = header_key(column.header) in ("id", "uuid")
        return not is_id and (values <= 1).any() and wrong.sum() <= 1

    def holds_counts(self, column: Column) -> bool:
        """Whether it mostly holds whole numbers, as scores are and odds are not."""
        words = self.words(column)
        counts = sum(word.removesuffix(".0").isdigit() for word in words)
        return counts > 0.8 * len(words) and "%" not in column.header

    def holds_text(self, column: Column) -> bool:
        """Whether it holds something, and mostly no numbers."""
        return not self.is_numeric(column) and bool(self.words(column))

    def is_numeric(self, column: Column) -> bool:
        """Whether it mostly holds numbers."""
        return numeric_share(column.of(self.table.sample)) > 0.5


def _role_of(name: str) -> str | None:
    key = header_key(name)
    if exact := [role for role in ROLES if key == header_key(role)]:
        return exact[0]
    role = next((role for role, keys in ROLES.items() if key in keys), None)
    return {"game_number": "game_id", "player_id": "player"}.get(role or "", role)

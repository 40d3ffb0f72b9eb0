"""A table's columns under the names by which they are recognised: their own, or the user's."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterable

import polars as pl

from ..questions import QuestionError
from ..quoting import listed, quoted
from ..table import Settings, Table
from ..values.numbers import are_durations, flags, numbers, numeric_share
from ..values.text import as_text, keyword, keywords, names
from .layout import Column
from .vocabulary import NAMING, ROLES, SideRole, header_key, side_role

_COLUMNS_SEARCHED = 200
_WORDY = r"[^\d\s.,:/+TZ-]|^[^\d]*[TZ]|^[01](?:/2)? ?[-:] ?[01](?:/2)?$"


ASKED = 5
"""From this nearness on, the headers gave a layout, and the error is a question about it."""


class UnrecognisedError(QuestionError):
    """This view of the source is no table of games. `nearness` picks the most useful message."""

    nearness = 0


def unrecognised(
    cause: str, fix: str, nearness: int, answers: Iterable[Settings] = ()
) -> UnrecognisedError:
    """An error that lets other header lines, delimiters and sheets be tried."""
    error = UnrecognisedError(cause, "", fix)
    error.nearness, error.answers = nearness, tuple(answers)
    return error


class Columns:
    """Finds columns by role. A column that the user maps is treated as if its role headed it."""

    def __init__(self, table: Table, mapping: dict[str, str]) -> None:
        self.table = table
        self.all = [Column(i, header) for i, header in enumerate(table.headers)]
        self._mapped = {
            role: self._locate(role, at) if at else None
            for role, at in mapping.items()
            if role not in table.consumed
        }
        self._cells: dict[Column, pl.Series] = {}
        self._words: dict[Column, list[str]] = {}
        self._by_key: dict[str, list[Column]] = defaultdict(list)
        # A column that tells games apart may well be their date too.
        taken = [column for role, column in self._mapped.items() if _role_of(role) != "game_key"]
        self.free = [column for column in self.all if column not in taken]
        for column in self.free:
            self._by_key[header_key(column.header)].append(column)

    def _locate(self, role: str, wanted: str) -> Column:
        if (position := _position(self.table, wanted)) is not None:
            return self.all[position]
        raise unrecognised(
            f"there is no column {quoted(wanted)}, which --columns.{role} names.",
            f"The columns are {listed(self.table.headers)}.",
            nearness=len(self.all) > 1,
        )

    def spelled(self, column: Column) -> str:
        """Name a column as `--columns` would: by its header where that serves, or by its number."""
        header, number = column.header.strip(), str(column.position + 1)
        is_plain = header.isprintable() and len(header) < 40 and header != f"column {number}"
        return header if is_plain and _position(self.table, header) == column.position else number

    def stated_header(self, column: Column) -> str:
        """The role that the user gave a column, or else its header."""
        roles = (role for role, mapped in self._mapped.items() if mapped == column)
        return next(roles, column.header)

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

    def game_keys(self) -> list[Column]:
        """The columns that the user gave as `game_key`, `game_key2` and so on."""
        keys = (c for role, c in self._mapped.items() if header_key(role).startswith("gamekey"))
        return [column for column in keys if column]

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
        given = [(side_role(n), c) for n, c in self._mapped.items() if not _is_about_the_game(n)]
        mapped = [(role._replace(doubt=-1), column) for role, column in given if role and column]
        taken = {role[:3] for role, _ in given if role}
        for role, _ in mapped:  # a stated column of names is not passed over for a more exact one
            exact = NAMING[: NAMING.index(role.kind)] if role.kind == "name" else ()
            taken |= {(role.side, role.slot, kind) for kind in exact}
        own = [(side_role(column.header), column) for column in self.free]
        return mapped + [(role, column) for role, column in own if role and role[:3] not in taken]

    def check_all_used(self, used: list[Column]) -> None:
        """A mapping that had no effect is a mistake, which must not pass in silence."""
        for name, column in self._mapped.items():
            if column and column not in used:
                close = difflib.get_close_matches(name, [*ROLES, "home_score", "away_score"], 1)
                hint = f"Did you mean --columns.{close[0]}? " if close and close != [name] else ""
                raise unrecognised(
                    f"--columns.{name} has no place in the layout that was found.",
                    f"{hint}The roles of each layout are in docs/reference/input.md.",
                    nearness=6,
                )

    def cells(self, column: Column) -> pl.Series:
        """The column's first cells, as tidy text."""
        if column not in self._cells:
            self._cells[column] = names(column.of(self.table.sample))
        return self._cells[column]

    def frame(self, wanted: Iterable[Column]) -> pl.DataFrame:
        """Those of several columns, named by their number among them."""
        return pl.DataFrame({str(n): self.cells(column) for n, column in enumerate(wanted)})

    def words(self, column: Column) -> list[str]:
        """The distinct values among its first cells, in lower case."""
        if column not in self._words:
            self._words[column] = keywords(column.of(self.table.sample).head(2000))
        return self._words[column]

    def is_filled(self, column: Column) -> bool:
        """Whether any of its first cells holds a value. The very first mostly does."""
        return bool(keywords(column.of(self.table.sample).head(1)) or self.words(column))

    def text_columns(self) -> list[Column]:
        """The columns with no stated role that start with words, by a quick look."""
        top = self.table.sample.head(200)
        cells = {column: column.of(top) for column in self.free[:_COLUMNS_SEARCHED]}
        return [
            column
            for column, first in cells.items()
            if first.dtype in (pl.String, pl.Categorical, pl.Enum)
            and (first.null_count() == len(first) or as_text(first).str.contains(_WORDY).any())
        ]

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

    def holds_durations(self, column: Column) -> bool:
        """Whether it holds times, and the user has not said that they are scores like any other."""
        return column in self.free and are_durations(self.words(column)[:50])

    def holds_text(self, column: Column) -> bool:
        """Whether it holds something, and mostly no numbers."""
        return not self.is_numeric(column) and bool(self.words(column))

    def is_numeric(self, column: Column) -> bool:
        """Whether it mostly holds numbers."""
        return numeric_share(column.of(self.table.sample)) > 0.5


def keys_as_stated(
    table: Table, mapping: dict[str, str], roles: Collection[str]
) -> tuple[list[str], frozenset[str]]:
    """Give the headers' keys, with any of these roles in place of the header of its column.

    A column that the user gave another role has no key. Also give the roles that were used.
    """
    keys, used = [header_key(header) for header in table.headers], set()
    for role, wanted in mapping.items():
        key, position = header_key(role), _position(table, wanted)
        if key in roles:
            keys = ["" if other == key else other for other in keys]
        if key in roles and (position is not None or not wanted):
            used.add(role)
        if position is not None:
            keys[position] = key if key in roles else ""
    return keys, frozenset(used)


def _position(table: Table, wanted: str) -> int | None:
    for same in (str.strip, keyword, header_key):
        for position, header in enumerate(table.headers):
            if same(header) == same(wanted) != "":
                return position
    is_number = wanted.isdecimal() and len(wanted) < 9 and 0 < int(wanted) <= len(table.headers)
    return int(wanted) - 1 if is_number else None


def _is_about_the_game(name: str) -> bool:
    """Whether a role such as `opposing_team` only looks like that of a side."""
    return ROLES.get(_role_of(name) or "") == () or header_key(name).startswith("gamekey")


def _role_of(name: str) -> str | None:
    key = header_key(name)
    if key.startswith("gamekey"):
        return "game_key"
    if exact := [role for role in ROLES if key == header_key(role)]:
        return exact[0]
    role = next((role for role, keys in ROLES.items() if key in keys), None)
    return {"game_number": "game_id", "player_id": "player"}.get(role or "", role)

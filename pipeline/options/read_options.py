"""Settings for reading a source. Imports little, since the command line loads it for `--help`."""

import codecs
from dataclasses import dataclass, field
from typing import Literal, get_args

from ..errors import InputError, Setting

SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".psv", ".json", ".jsonl", ".ndjson"),
    *(".pgn", ".sgf", ".trf", ".sqlite", ".sqlite3"),
    *(".parquet", ".pq", ".arrow", ".arrows", ".feather", ".ipc"),
    *(".xlsx", ".xlsm", ".xls", ".ods", ".gz", ".bz2", ".xz"),
)
"""The endings of the files that are taken from a folder. A file's format is told by its content."""

_MOST_CONTEXT = 20
OUTCOMES = ("win", "loss", "draw", "unplayed")
DateOrder = Literal["day-first", "month-first", "year-first"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a source, where the source itself does not say.

    Parameters
    ----------
    columns
        Which column holds what, by its header or its number from 1: `--columns.player Name`,
        `--columns.home_score 4`. An empty value means that no column does.
    header
        The line that holds the column names, or 0 if there is none.
    sheet
        The sheet of a workbook, by name or by number from 1.
    table
        The table of games in a database, or the list of them in a JSON document.
    query
        A SELECT that gives the games in a PostgreSQL or SQLite database, in place of `--table`.
    cursor
        A column of the database that rises as rows are added or changed, such as `updated_at`.
    player_table
        The table or list that has the names for the players' ids, or `none` to keep the ids.
    encoding
        The text encoding, such as cp1250 or shift_jis.
    delimiter
        The character between cells, or `tab`.
    decimal
        The decimal mark in numbers.
    dates
        How to read a date such as 03/04/24.
    timezone
        The zone of times that have no offset, such as Europe/Paris. By default UTC.
    lineup_separator
        The text between the players in one cell, or `none` to keep cells whole.
    team_separator
        The text between the teams in one cell.
    outcomes
        What words in a result column mean: `--outcomes.win Sieg`, and likewise `loss`, `draw`
        and `unplayed`. Put `|` between several words; `blank` is an empty cell.
    owner
        The player whose own list this is: the one in every game, whom `W` and `L` speak of.
    score_sheet
        The headers are players' names, and each row holds their scores in one game.
    listed_twice
        Each game stands in two rows that agree, one after the other, and counts once.
    lower_is_better
        The lowest score wins, as in golf.
    case_sensitive
        Names that differ only in case are different players.
    mode
        The mode of games that name none.
    pool
        The pool of games that name none.
    context
        A column of something known before the game, such as the map or an age. `age` also stands
        for `red_age` and `blue_age`. May be repeated, and a store remembers it.
    strict
        Stop at the first record that cannot be rated, unless it is a fixture.
    max_rejects
        Stop if more than this share of the games is faulty. Unplayed games do not count.
    """

    columns: dict[str, str] = field(default_factory=dict)
    header: int | None = None
    sheet: str | None = None
    table: str | None = None
    query: str | None = None
    cursor: str | None = None
    player_table: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: DecimalMark | None = None
    dates: DateOrder | None = None
    timezone: str | None = None
    lineup_separator: str | None = None
    team_separator: str | None = None
    outcomes: dict[str, str] = field(default_factory=dict)
    owner: str | None = None
    score_sheet: bool = False
    listed_twice: bool = False
    lower_is_better: bool = False
    case_sensitive: bool = False
    mode: str | None = None
    pool: str | None = None
    context: tuple[str, ...] = ()
    strict: bool = False
    max_rejects: float = 0.25

    def __post_init__(self) -> None:
        self._check_types()
        # A settings file gives the number of a column or a sheet as a number.
        object.__setattr__(self, "columns", {k: str(v) for k, v in self.columns.items()})
        object.__setattr__(self, "outcomes", {k: str(v) for k, v in self.outcomes.items()})
        object.__setattr__(self, "sheet", None if self.sheet is None else str(self.sheet))
        names = [self.context] if isinstance(self.context, str) else self.context
        tidied = {" ".join(str(name).split()) for name in names}
        object.__setattr__(self, "context", tuple(sorted(tidied)))
        if self.delimiter in ("tab", "\\t"):
            object.__setattr__(self, "delimiter", "\t")
        self._check_values()

    def _check_types(self) -> None:
        self._require("columns", isinstance(self.columns, dict), "a table of role = column")
        known = isinstance(self.outcomes, dict) and set(self.outcomes) <= set(OUTCOMES)
        self._require("outcomes", known, "words for win, loss, draw or unplayed")
        listed = isinstance(self.context, str | list | tuple)
        self._require("context", listed, "a list of columns")
        self._require("header", type(self.header) in (int, type(None)), "a line number")
        self._require("max_rejects", type(self.max_rejects) in (int, float), "a number")
        for name in ("score_sheet", "listed_twice", "lower_is_better", "case_sensitive", "strict"):
            self._require(name, isinstance(getattr(self, name), bool), "true or false")
        for name in (
            *("table", "query", "cursor", "player_table", "encoding", "delimiter", "timezone"),
            *("lineup_separator", "team_separator", "owner", "mode", "pool"),
        ):
            value = getattr(self, name)
            self._require(name, value is None or (isinstance(value, str) and value != ""), "text")

    def _check_values(self) -> None:
        self._require("header", (self.header or 0) >= 0, "a line number, or 0 for no header")
        self._require("context", "" not in self.context, "the name of a column")
        self._require("context", len(self.context) <= _MOST_CONTEXT, f"at most {_MOST_CONTEXT}")
        self._require("max_rejects", 0 <= self.max_rejects <= 1, "a share from 0 to 1")
        for name, kind in (("dates", DateOrder), ("decimal", DecimalMark)):
            choices = get_args(kind)
            self._require(name, getattr(self, name) in (None, *choices), " or ".join(choices))
        if self.delimiter is not None:
            usable = len(self.delimiter.encode()) == 1 and self.delimiter not in '"\r\n'
            self._require("delimiter", usable, "one ASCII character, or tab")
        if self.encoding is not None:
            self._require("encoding", _is_encoding(self.encoding), "an encoding such as cp1252")
        if self.timezone is not None:
            self._require("timezone", is_time_zone(self.timezone), "a zone such as Europe/Paris")

    def _require(self, name: str, holds: bool, wanted: str) -> None:
        if not holds:
            cause = f"{getattr(self, name)!r} cannot be used."
            raise InputError(cause, Setting(name), f"Give {wanted}.")


def _is_encoding(name: str) -> bool:
    try:
        codecs.getincrementaldecoder(name)
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def is_time_zone(name: str) -> bool:
    """Whether this names a zone, as Europe/Paris does."""
    from zoneinfo import ZoneInfo

    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True

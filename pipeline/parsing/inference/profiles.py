"""What the first cells of each column hold, whatever its header says."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Literal

import polars as pl

from ..layouts.columns import Columns
from ..layouts.layout import Column
from ..layouts.lineups import names_in_cell
from ..layouts.occasion import is_unix_time, is_written_date, occasion_roles
from ..layouts.outcomes import DRAW, FIRST, SECOND, meaning, own_outcomes, side_outcomes
from ..layouts.vocabulary import hints
from ..quoting import quoted
from ..table import LIST_SEPARATOR
from ..values.numbers import NOT_FINISHED, are_durations, numbers, ranks
from ..values.scorelines import scoreline
from ..values.text import MISSING, as_keywords, as_text

PROFILED_ROWS = 1_000
_PROFILED_COLUMNS = 120
# Games start at round times, and scores such as 21:19 and the times of a race are not round.
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-4]):[0-5][05](:00)?( ?[ap]m)?")
_CHESS = side_outcomes(["white", "black"], [])

Kind = Literal["empty", "date", "number", "scoreline", "outcome", "text"]


@dataclass(eq=False)
class Profile:
    """One column's first cells."""

    column: Column
    header: str  # or the role that the user gave it
    cells: list[str | None]  # in lower case, and None for "no value"
    numbers: list[float | None]
    places: list[float | None]  # as ranks, which `3rd` and `DNF` are too
    is_date: bool
    is_reference: bool  # it holds the ids of another table

    def __str__(self) -> str:
        return quoted(self.column.header, 30)

    @cached_property
    def hints(self) -> frozenset[str]:
        """What the header suggests."""
        return hints(self.header)

    @cached_property
    def filled(self) -> list[str]:
        """The cells that hold something."""
        return [cell for cell in self.cells if cell is not None]

    @cached_property
    def distinct(self) -> set[str]:
        """The values."""
        return set(self.filled)

    @cached_property
    def names(self) -> set[str]:
        """The values, and the parts of those that list several."""
        return self.distinct.union(*map(names_in_cell, self.distinct))

    @cached_property
    def own_outcomes(self) -> list[str | None]:
        """Each cell as a win, a draw or a loss, if the column holds such words."""
        known = own_outcomes(sorted(self.distinct)) if len(self.distinct) < 200 else {}
        return [meaning(cell, known) if cell and known else known.get("") for cell in self.cells]

    @cached_property
    def kind(self) -> Kind:
        """What most of the cells are."""
        most = 0.8 * len(self.filled)
        if not self.filled:
            return "empty"
        if self.is_date or all(map(_TIME_OF_DAY.fullmatch, self.distinct)):
            return "date"
        unfinished = min(sum(cell in NOT_FINISHED for cell in self.filled), most / 2)
        if sum(number is not None for number in self.numbers) > most - 0.8 * unfinished:
            return "number"
        points = [cell for cell in self.filled if cell[0] in "01½"]
        if sum(meaning(cell, _CHESS) in (FIRST, SECOND, DRAW) for cell in points) > most:
            return "outcome"
        if sum(scoreline(cell) is not None for cell in self.filled) > most * 0.85:
            return "text" if self.hints >= {"game", "id"} else "scoreline"  # as 2015-184 is
        if sum(outcome is not None for outcome in self.own_outcomes) > most:
            return "outcome"
        is_placed = sum(place is not None and place < 1e6 for place in self.places) > most * 0.7
        return "number" if is_placed and any(cell.isdigit() for cell in self.distinct) else "text"

    @cached_property
    def is_whole(self) -> bool:
        """Whether it holds whole numbers, or halves."""
        return self.kind == "number" and all(n is None or 2 * n % 1 == 0 for n in self.numbers)

    @cached_property
    def is_duration(self) -> bool:
        """Whether it holds times such as 1:02.5."""
        return self.kind == "number" and are_durations(self.filled[:50])

    @property
    def is_time(self) -> bool:
        """Whether its values or its header show that the lowest number is the best."""
        return self.is_duration or "time" in self.hints

    @cached_property
    def is_counter(self) -> bool:
        """Whether it rises from each row to the next, as a row's number does."""
        values = [number for number in self.numbers if number is not None]
        rises = all(earlier < later for earlier, later in pairwise(values))
        return rises and (
            len(values) > 5 or (len(values) > 2 and values[-1] - values[0] < len(values))
        )

    @cached_property
    def may_name_players(self) -> bool:
        """Whether it holds words, or numbers that are said to be ids."""
        if self.kind == "number":
            is_id = self.is_reference or bool(self.hints & {"id", "player"})
            return self.is_whole and is_id and not self.hints & {"score", "rank", "before"}
        return self.kind == "text"

    @cached_property
    def may_be_score(self) -> bool:
        """Whether it holds numbers that nothing marks as ids, dates or ratings."""
        is_other = self.is_reference or self.hints & {"id", "before"} or self.is_counter
        return self.kind == "number" and not is_other


def profile_columns(columns: Columns) -> list[Profile]:
    """Look at the first rows of each column."""
    table, dates = columns.table, occasion_roles(columns)
    occasion = {column for role, column in dates.items() if role not in ("finished", "time")}
    referrers = {header for directory in table.directories for header in directory.referrers}
    top, found = _first_games(columns), []
    for column in columns.all[:_PROFILED_COLUMNS]:
        if column.position in table.divided:
            continue
        written = column.of(top)
        text = as_text(written).str.head(200).str.replace_all(LIST_SEPARATOR, ",", literal=True)
        words = as_keywords(text).to_list()
        values: list[float | None] = [None] * len(words)
        places = values
        if text.str.contains(r"[\d½]").any():
            marks = ("point", "comma") if text.str.contains(",", literal=True).any() else ("point",)
            values = max(
                (numbers(text, mark).values for mark in marks), key=pl.Series.count
            ).to_list()
            places = ranks(text).values.to_list()
        found.append(
            Profile(
                column,
                columns.stated_header(column),
                cells=[None if word in MISSING else word for word in words],
                numbers=values,
                places=places,
                is_date=column in occasion
                or is_written_date(columns, column)
                or is_unix_time(columns, column),
                is_reference=column.header in referrers,
            )
        )
    return found


def _first_games(columns: Columns) -> pl.DataFrame:
    """Give the first rows. Where games have ids, gather each game's rows from further down."""
    sample = columns.table.sample
    ids = [
        column for column in columns.all if hints(columns.stated_header(column)) >= {"game", "id"}
    ]
    if ids and not columns.table.nested:
        rows = columns.cells(ids[0]).forward_fill().to_frame("id").with_row_index()
        order = pl.col("index").sort_by(pl.col("index").first().over("id"), "index")
        sample = sample[rows.select(order).to_series().head(PROFILED_ROWS)]
    return sample.head(PROFILED_ROWS)


def equal_share(one: Profile, other: Profile) -> float:
    """Of the rows that fill both columns, the share in which they agree."""
    both = [a == b for a, b in zip(one.cells, other.cells, strict=True) if a and b]
    return sum(both) / len(both) if both else 0.0

"""A table or a query as a stream.

The cursor column only makes it quick. New and recent rows (see `rows.py`) are read at every change.
For the settled rows the database works out a checksum in a *sweep*, and if that is not what it was,
all rows are read again. So a change is found wherever it is, and whatever the column promises.
"""

import json
import time
from contextlib import suppress
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Self

from ...errors import InputError, NoGamesError, Setting
from ...options.read_options import ReadOptions
from ..source import Delivery
from ..stream import Stream
from .client import Client
from .rows import Rows, Tally, Value

if TYPE_CHECKING:
    from .spooled import Spooled

MOST_ROWS = 200_000  # in one delivery to a live writer
# The pause after a sweep, as a multiple of its cost. With no cursor, only sweeps find new rows.
_REST, _REST_WITH_NO_CURSOR = 50, 5


class Position(NamedTuple):
    """How far the rows have been read, and how they were understood."""

    low: Value = None
    high: Value = None
    settled: Tally = Tally()
    recent: Tally = Tally()
    is_synced: bool = False  # no game is stored whose rows have been deleted
    description: str = ""
    id_column: str | None = None
    is_dated: bool = True

    @classmethod
    def of(cls, cursor: str) -> Self:
        stored = cls(**json.loads(cursor))
        return stored._replace(settled=Tally(*stored.settled), recent=Tally(*stored.recent))

    def cursor(self) -> str:
        return json.dumps(self._asdict())

    def moved_to(self, high: Value, rows: Rows) -> Self:
        low = rows.settled_up_to(self.low, high)
        settled = self.settled.plus(rows.tally(rows.between(self.low, low)))
        recent = rows.tally(rows.between(low, high))
        return self._replace(low=low, high=high, settled=settled, recent=recent)


class DatabaseSource(Stream):
    def __init__(
        self, client: Client, name: str, shown: str, options: ReadOptions, *, sync: bool
    ) -> None:
        if options.table and options.query:
            raise InputError("it takes the place of --table.", Setting("query"), "Give only one.")
        query = " ".join((options.query or "").split())
        part = options.table or f"query-{sha256(query.encode()).hexdigest()[:8]}"
        self.name, self.shown = f"{name}#{part}", shown
        self._client, self._options, self._sync = client, options, sync
        self._next_sweep, self._has_drifted = 0.0, False

    def has_news(self, cursor: str | None) -> bool:
        with self._client.snapshot():
            rows = Rows(self._client, self._options, self.shown)
            if cursor is None:
                return rows.exist()
            at = Position.of(cursor)
            return rows.exist(rows.after(at.high)) or _is_edited(rows, at) or self._sweep(rows, at)

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        at = Position.of(cursor) if cursor else None
        options = replace(options, max_rejects=1) if at else options  # a stream goes on
        self.is_behind = False
        with self._client.snapshot():
            rows = Rows(self._client, self._options, self.shown)
            changes = self._changes(rows, at, options, scratch) if at else None
            return changes or self._whole(rows, at, options, scratch)

    def close(self) -> None:
        self._client.close()

    def _sweep(self, rows: Rows, at: Position) -> bool:
        """Tell whether settled rows are known to have changed, after looking if that is due."""
        if not self._has_drifted and (start := time.monotonic()) >= self._next_sweep:
            self._has_drifted = self._sync and not at.is_synced
            self._has_drifted = self._has_drifted or rows.tally(rows.up_to(at.low)) != at.settled
            self._rest_from(start, rows)
        return self._has_drifted

    def _rest_from(self, start: float, rows: Rows) -> None:
        rest = _REST if rows.has_cursor else _REST_WITH_NO_CURSOR
        self._next_sweep = time.monotonic() + rest * (time.monotonic() - start)

    def _whole(
        self, rows: Rows, at: Position | None, options: ReadOptions, scratch: Path
    ) -> Delivery:
        conditions = [rows.up_to(None), rows.after(None)]
        spooled = self._spooled(rows, conditions, scratch)
        if not (spooled.rows or at):
            raise NoGamesError("it has no rows.", self.shown)
        start = time.monotonic()
        end = Position(settled=rows.tally(rows.up_to(None)), is_synced=self._sync)
        end = end.moved_to(rows.value(rows.after(None)), rows)
        self._has_drifted = False
        self._rest_from(start, rows)
        reading = spooled.read(options)
        id_column = reading.id_column if reading.id_column in rows.columns else None
        end = end._replace(description=reading.description, id_column=id_column)
        return Delivery(reading, False, lambda: end._replace(is_dated=spooled.is_dated).cursor())

    def _changes(
        self, rows: Rows, at: Position, options: ReadOptions, scratch: Path
    ) -> Delivery | None:
        """Give the games that have a recent or a new row, or None if that would not do."""
        id_column = at.id_column
        if not (rows.has_cursor and id_column and id_column in rows.columns):
            return None
        is_edited = _is_edited(rows, at)
        at = at._replace(is_synced=at.is_synced and not is_edited)
        if self._sweep(rows, at):
            return None
        new = rows.after(at.high)
        if not at.is_dated:  # the rows' order is the games', so they can only be added to
            joins_old = f"{rows.up_to(at.high)} AND {rows.of_games_with(new, id_column)}"
            if is_edited or rows.exist(joins_old):
                return None
        is_bounded = self.is_followed and at.is_dated
        bound = rows.value(new, skip=MOST_ROWS, from_end=False) if is_bounded else None
        end = at.moved_to(bound or rows.value(new) or at.high, rows)
        conditions = [
            rows.of_games_with(rows.between(at.low, end.high), id_column),
            f"{rows.without_id(id_column)} AND {rows.between(at.high, end.high)}",
        ]
        spooled = self._spooled(rows, conditions, scratch)
        old = spooled.rows - rows.count(rows.between(at.high, end.high))
        with suppress(InputError):  # these few rows may leave open what the whole table settles
            reading = spooled.read(options, max(at.settled.rows + at.recent.rows - old, 0))
            batches = list(reading.batches if at.is_dated else spooled.after(old, reading))
            if reading.description == at.description:
                self.is_behind = bound is not None
                ids = spooled.ids(id_column) if at.is_dated else ()
                return Delivery(reading._replace(batches=iter(batches)), True, end.cursor, ids)
        return None

    def _spooled(self, rows: Rows, conditions: list[str], scratch: Path) -> "Spooled":
        from .spooled import Spooled

        path = scratch / "rows.arrow"
        return Spooled(path, rows.spool(conditions, path), self.shown, self._client.product)


def _is_edited(rows: Rows, at: Position) -> bool:
    return rows.tally(rows.between(at.low, at.high)) != at.recent

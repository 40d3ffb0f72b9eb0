"""The inbox: a SQLite file beside the store, in which a posted game is on disk at once.

Entries are only ever added, and a correction is a later entry with the same id. The inbox is to
posted games what a sheet is to the others: a store restored from a backup catches up from it.
"""

import secrets
import shutil
import sqlite3
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from ..errors import InputError, NoGamesError, TransientError
from ..options.read_options import ReadOptions
from ..records.game_record import GameRecord
from ..records.game_table import GAME_SCHEMA, LABEL, NUMBER, REJECT_SCHEMA, Batch, Reading
from .source import Delivery
from .stream import Stream

NAME = "<posted>"
_FORMAT = 1
_FAULT_SECONDS = 60
_GAMES_IN_A_BATCH = 20_000
_CREATE = f"""
BEGIN;
CREATE TABLE secret (secret BLOB);
CREATE TABLE entries (
    number INTEGER PRIMARY KEY, nonce TEXT, received_at REAL, game_id TEXT, pool TEXT, kind TEXT,
    game TEXT, receipt TEXT
);
CREATE INDEX entries_by_id ON entries (game_id, pool);
INSERT INTO secret VALUES (randomblob(32));
PRAGMA user_version = {_FORMAT};
COMMIT;
"""
_ENTRY = "SELECT number, received_at, kind, game, receipt FROM entries"
# A delivery speaks for every game with one of its ids, in whichever pool.
_LATEST_VERSIONS = """
SELECT first, game, number FROM entries JOIN (
    SELECT min(number) AS first, max(number) AS number FROM entries
    WHERE +number <= :last
      AND game_id IN (SELECT game_id FROM entries WHERE number > :after AND number <= :last)
    GROUP BY game_id, pool
) USING (number) ORDER BY first
"""


class Entry(NamedTuple):
    number: int
    received_at: float  # Unix time
    kind: str  # 'game', 'correction', or 'first' for the game that opens a pool
    game: GameRecord
    receipt: str | None = None  # what the poster was told


class Inbox(Stream):
    """One process has the inbox open at a time. Its threads may share it."""

    name = NAME
    shown = "posted games"

    def __init__(self, store: Path) -> None:
        self.file = store.with_name(store.name + ".inbox")
        self._lock = threading.Lock()
        self._fault: tuple[TransientError, float] | None = None
        try:
            self._db = _connect(self.file, like=store)
            self.secret: bytes = self._db.execute("SELECT secret FROM secret").fetchone()[0]
            last = self._db.execute("SELECT max(number) FROM entries").fetchone()[0]
        except (sqlite3.Error, OSError) as error:
            if "locked" in str(error):
                cause, fix = "another process is serving this store.", "Stop that one first."
            else:
                cause = f"the inbox cannot be opened: {error}."
                fix = "It needs a folder that you can write to. --read-only needs no inbox."
            raise InputError(cause, str(self.file), fix) from error
        self.last: int = last or 0

    @property
    def recent_fault(self) -> TransientError | None:
        """The disk's last failure, unless that was long ago or a game has been stored since."""
        fault = self._fault
        return fault[0] if fault and time.monotonic() - fault[1] < _FAULT_SECONDS else None

    def release(self) -> None:
        with self._lock, suppress(sqlite3.Error):
            self._db.close()

    def add(self, games: Sequence[tuple[str, GameRecord]], now: float) -> list[Entry]:
        """Put games, each with its kind, on disk: all of them, or none and raise an error."""
        with self._using() as db:
            entries = [Entry(self.last + n, now, *game) for n, game in enumerate(games, 1)]
            with db:
                db.executemany(
                    "INSERT INTO entries VALUES (?, ?, ?, ?, ?, ?, ?, NULL)",
                    [
                        (
                            n,
                            secrets.token_hex(6),
                            now,
                            game.game_id,
                            game.pool,
                            kind,
                            game.to_json(),
                        )
                        for n, _, kind, game, _ in entries
                    ],
                )
            self.last, self._fault = self.last + len(entries), None
        return entries

    def keep_receipts(self, receipts: Mapping[int, str]) -> None:
        """Note what was answered for these entries, so that a repeat gets the same answer."""
        with suppress(TransientError), self._using() as db:
            db.execute("PRAGMA synchronous = NORMAL")  # a receipt is not worth a wait for the disk
            try:
                with db:
                    update = "UPDATE entries SET receipt = ?2 WHERE number = ?1 AND receipt IS NULL"
                    db.executemany(update, receipts.items())
            finally:
                db.execute("PRAGMA synchronous = FULL")

    def latest(self, pool: str, game_id: str) -> Entry | None:
        where = "WHERE game_id = ? AND pool = ? ORDER BY number DESC LIMIT 1"
        return next(iter(self._entries(where, game_id, pool)), None)

    def after(self, number: int) -> list[Entry]:
        return self._entries("WHERE number > ? ORDER BY number", number)

    def number_at(self, cursor: str | None) -> int:
        """Count the entries that a store with this cursor has. The cursor of another inbox, or of
        entries that a restored inbox has lost, stands for none."""
        number = int((cursor or "0").partition(":")[0])
        return number if number and self._cursor_at(number) == cursor else 0

    def has_news(self, cursor: str | None) -> bool:
        return self.number_at(cursor) < self.last

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        """The first game of a pool ends a delivery. The pool then starts with the parameters with
        which the posts were answered, rather than with a fit on whatever had come by then."""
        after, newest = self.number_at(cursor), self.last
        if after == newest:
            raise NoGamesError("nothing has been posted.", self.shown)
        first = "SELECT min(number) FROM entries WHERE number > ? AND kind = 'first'"
        last = min(self._rows(first, (after,))[0][0] or newest, newest)
        self.is_behind = last < newest
        versions = self._rows(_LATEST_VERSIONS, {"after": after, "last": last})
        batches = (
            _batch(versions[start : start + _GAMES_IN_A_BATCH])
            for start in range(0, len(versions), _GAMES_IN_A_BATCH)
        )
        reading = Reading(f"games posted to the service ({self.file.name})", batches, lambda _: [])
        return Delivery(reading, True, lambda: self._cursor_at(last))

    def _cursor_at(self, number: int) -> str | None:
        found = self._rows("SELECT nonce FROM entries WHERE number = ?", (number,))
        return f"{number}:{found[0][0]}" if found else None

    def _entries(self, where: str, *values: object) -> list[Entry]:
        return [
            Entry(number, received_at, kind, GameRecord.from_json(game), receipt)
            for number, received_at, kind, game, receipt in self._rows(f"{_ENTRY} {where}", values)
        ]

    def _rows(self, query: str, values: Any) -> list[Any]:
        with self._using() as db:
            return db.execute(query, values).fetchall()

    @contextmanager
    def _using(self) -> Iterator[sqlite3.Connection]:
        with self._lock:
            try:
                yield self._db
            except sqlite3.OperationalError as error:
                cause = f"the inbox cannot be used ({error}), and nothing was stored."
                fix = "Free some space or mend the disk, and try again."
                self._fault = TransientError(cause, self.file.name, fix), time.monotonic()
                raise self._fault[0] from error


def _connect(file: Path, like: Path) -> sqlite3.Connection:
    file.parent.mkdir(parents=True, exist_ok=True)
    if like.is_file() and not file.exists():  # it holds games too, so it is as private as the store
        file.touch(mode=0o600)
        shutil.copymode(like, file)
    db = sqlite3.connect(file, timeout=2, check_same_thread=False)
    try:
        for setting in ("locking_mode = EXCLUSIVE", "journal_mode = WAL", "synchronous = FULL"):
            db.execute(f"PRAGMA {setting}")
        db.execute("PRAGMA fullfsync = ON")  # macOS leaves a plain fsync in the drive's cache
        db.execute("PRAGMA temp_store = MEMORY")
        ((format_,),) = db.execute("PRAGMA user_version")
        if not format_:
            db.executescript(_CREATE)
        elif format_ > _FORMAT:
            raise InputError("a later release of Ogive made it.", str(file), "Upgrade Ogive.")
    except BaseException:
        db.close()
        raise
    return db


def _batch(versions: Sequence[tuple[int, str, int]]) -> Batch:
    games = [(first, GameRecord.from_json(text), last) for first, text, last in versions]
    schema = dict(GAME_SCHEMA)
    for column in sorted({column for _, game, _ in games for column in game.context}):
        schema |= {LABEL + column: pl.String(), NUMBER + column: pl.Float64()}
    rows = [
        row | {"ordinal": first, "line": last} for first, game, last in games for row in _rows(game)
    ]
    return Batch(pl.DataFrame(rows, schema), pl.DataFrame(schema=REJECT_SCHEMA))


def _rows(game: GameRecord) -> Iterator[dict[str, Any]]:
    """Give the game's rows of the game table."""
    whole = ("game_id", "played_at", "pool", "mode", "variant", "lower_is_better")
    shared, out = {name: getattr(game, name) for name in whole}, set(game.dnf)
    has_teams = len(game.players) > len(game.teams)
    for number, names in enumerate(game.teams):
        team = {
            "team": f"team {number + 1}" if has_teams else None,
            "rank": game.ranks[number],
            "team_score": game.scores[number] if game.scores else None,
            "home": game.home[number],
        }
        for name in names:
            row = shared | team | {"player": name, "score": game.player_scores.get(name)}
            row |= {"weight": game.weights.get(name, 1.0), "dnf": name in out}
            for column, values in game.context.items():
                if isinstance(value := values.get(name), str):
                    row[LABEL + column] = value
                elif value is not None:  # a whole number is a label too, as in a file
                    row[NUMBER + column] = value
                    row[LABEL + column] = str(int(value)) if value == int(value) else None
            yield row

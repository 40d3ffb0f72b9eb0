"""A SQLite file, which its application may go on writing."""

import sqlite3
import zlib
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import InputError, TransientError
from .client import Key, Relation, identifier, literal

_BATCH_ROWS = 50_000
_PASSING_CODES = (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED, sqlite3.SQLITE_IOERR)


def is_sqlite(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


class Sqlite:
    """A `Client`. It connects for each snapshot, since the file may have been replaced."""

    product = "SQLite"

    def __init__(self, path: Path, shown: str) -> None:
        self._uri, self._shown = f"{path.resolve().as_uri()}?mode=ro", shown

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        try:
            with closing(sqlite3.connect(self._uri, uri=True, isolation_level=None)) as connection:
                connection.text_factory = partial(bytes.decode, errors="replace")
                connection.create_function("crc32", 1, zlib.crc32, deterministic=True)
                connection.executescript("PRAGMA trusted_schema = OFF; PRAGMA query_only = ON")
                connection.execute("BEGIN")
                self._connection = connection
                yield
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code in (*_PASSING_CODES, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN):
                # Only a writer can clear up after one that crashed.
                raise TransientError(f"{error}.", self._shown, "Try again later.") from None
            fix = "Check the file, and --table, --query and --cursor."
            raise InputError(f"{error}.", self._shown, fix) from None

    def rows(self, statement: str) -> list[tuple[Any, ...]]:
        return self._connection.execute(statement).fetchall()

    def relations(self) -> list[Relation]:
        found = self.rows(
            "SELECT name FROM sqlite_master "
            "WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite_%' ORDER BY name"
        )
        return [Relation((name,), identifier(name)) for (name,) in found]

    def primary_key(self, relation: str) -> list[Key]:
        name = literal(relation[1:-1].replace('""', '"'))
        found = self.rows(f"SELECT name, type FROM pragma_table_info({name}) WHERE pk ORDER BY pk")
        return [Key(column, "INT" in kind.upper()) for column, kind in found]

    def columns(self, relation: str) -> list[str]:
        cursor = self._connection.execute(f"SELECT * FROM {relation} t LIMIT 0")
        return [column[0] for column in cursor.description]

    def as_literal(self, expression: str) -> str:
        return f"quote({expression})"

    def row_hash(self, columns: Sequence[str]) -> str:
        cells = " || ',' || ".join(f"quote(t.{identifier(name)})" for name in columns)
        return f"crc32(CAST({cells} AS BLOB))"

    def batches(self, relation: str, clauses: str) -> Iterator[Any]:
        """Give every value as text, since a column of SQLite may hold any type."""
        import pyarrow as pa

        from ...parsing.formats.sqlite import cell_text

        cursor = self._connection.execute(f"SELECT * FROM {relation} t {clauses}")
        names = [column[0] for column in cursor.description]
        while rows := cursor.fetchmany(_BATCH_ROWS):
            columns = (map(cell_text, cells) for cells in zip(*rows, strict=True))
            yield pa.record_batch([pa.array(list(each), pa.string()) for each in columns], names)

    def close(self) -> None:
        pass

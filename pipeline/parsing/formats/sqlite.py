"""SQLite databases, which are opened only for reading."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing
from functools import partial
from pathlib import Path

from ...errors import InputError, TransientError
from ...options.read_options import ReadOptions
from .. import limits
from ..scratch import Scratch
from ..table import Table
from ..values.text import keyword
from .damage import library_errors
from .nested import Record
from .relations import Relation, relation_tables

_STEPS_BETWEEN_CHECKS = 100_000


def sqlite_tables(path: Path, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    """Offer each table. A view is read only if `--table` names it."""
    schema = _rows(path, "SELECT name, type, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite_%'")
    names = [
        str(row["name"])
        for row in schema
        if (row["type"] == "table" and not str(row["sql"]).upper().startswith("CREATE VIRTUAL"))
        or (row["type"] == "view" and keyword(str(row["name"])) == keyword(options.table or ""))
    ]
    if len(names) > limits.TABLES:
        raise InputError(f"there are more tables than the limit of {limits.TABLES:,}.")
    return relation_tables("SQLite", [_relation(path, name) for name in names], options, scratch)


def _relation(path: Path, name: str) -> Relation:
    identifier = '"' + name.replace('"', '""') + '"'
    columns = list(_rows(path, "SELECT name, pk FROM pragma_table_xinfo(?)", name))
    keys = [str(column["name"]) for column in columns if column["pk"]]
    foreign = _rows(path, 'SELECT "from", "table" FROM pragma_foreign_key_list(?)', name)
    (counted,) = _rows(path, f"SELECT count(*) AS size FROM {identifier}")
    return Relation(
        name,
        fields=[str(column["name"]) for column in columns],
        size=int(str(counted["size"])),
        records=partial(_records, path, identifier),
        key=keys[0] if len(keys) == 1 else None,
        references={str(row["from"]): str(row["table"]) for row in foreign},
    )


def _records(path: Path, identifier: str) -> Iterator[Record]:
    size, packed = 0, path.stat().st_size
    for line, row in enumerate(_rows(path, f"SELECT * FROM {identifier} NOT INDEXED"), 1):
        cells = {name: cell_text(value) for name, value in row.items()}
        size += sum(len(cell or "") + 1 for cell in cells.values())
        limits.check_unpacked(size, packed)  # a view or a generated column can make up any amount
        yield Record(line, cells)


def cell_text(value: object) -> str | None:
    if isinstance(value, bytes):
        return value.hex() if len(value) <= 32 else None  # an id, or a picture
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return None if value is None else str(value)


def _rows(path: Path, query: str, *parameters: str) -> Iterator[dict[str, object]]:
    """Run a query, within a number of steps that any plain table of the file's size allows."""
    steps = limits.SQLITE_STEPS + limits.SQLITE_STEPS_PER_BYTE * path.stat().st_size

    def is_over() -> bool:
        nonlocal steps
        steps -= _STEPS_BETWEEN_CHECKS
        return steps < 0

    with library_errors(), closing(_connect(path)) as connection:
        connection.set_progress_handler(is_over, _STEPS_BETWEEN_CHECKS)
        try:
            cursor = connection.execute(query, parameters)
            names = [column[0] for column in cursor.description]
            yield from (dict(zip(names, row, strict=True)) for row in cursor)
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", None)
            if code in (sqlite3.SQLITE_INTERRUPT, sqlite3.SQLITE_TOOBIG):
                cause = "a table needs more work or a longer value than the limits allow."
                raise InputError(cause, fix="Export the games as CSV.") from None
            if code == sqlite3.SQLITE_BUSY:
                raise TransientError("another program has it locked.", fix="Run again.") from None
            raise


def _connect(path: Path) -> sqlite3.Connection:
    # With no journal beside it the file is whole, and SQLite need not make any files of its own.
    journals = (Path(f"{path.resolve()}-{ending}") for ending in ("wal", "journal"))
    mode = "mode=ro" if any(journal.exists() for journal in journals) else "immutable=1"
    connection = sqlite3.connect(f"{path.resolve().as_uri()}?{mode}", uri=True)
    connection.text_factory = partial(bytes.decode, errors="replace")
    connection.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, limits.SQLITE_VALUE_BYTES)
    connection.execute("PRAGMA trusted_schema = OFF")
    return connection

"""Opens the published store to read it. A reader takes no lock that a run needs."""

import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import duckdb

from ..errors import InputError
from .database import Database
from .holders import open_elsewhere
from .migrations import is_current, upgrade


@contextmanager
def read_store(path: Path) -> Iterator[Database]:
    """Open the store as last published, read-only and in this release's format."""
    if not path.is_file():
        raise InputError(
            "there is no store here.",
            str(path),
            "Make one with `ogive run FILE`, or name another with --db.",
        )
    with closing(connect(path)) as db:
        if is_current(db, path):
            yield db
            return
        if not db.settings():
            raise InputError("this DuckDB file is not an Ogive store.", str(path), "Check --db.")
    # Only a run may replace the store, so until the next one an older store is read from a copy.
    with tempfile.TemporaryDirectory(prefix="ogive-") as folder:
        copy = Path(folder, "upgraded.duckdb")
        shutil.copyfile(path, copy)
        if wal_of(path).exists():
            shutil.copyfile(wal_of(path), wal_of(copy))
        with closing(Database.open(copy)) as db:
            upgrade(db, path)
        with closing(connect(copy)) as db:
            yield db


def connect(path: Path) -> Database:
    """Connect to the file as it is now, read-only. It is attached to a new database in memory,
    since a plain connection would get the instance that this process has for the path, which may be
    of a replaced file."""
    db = Database.open(":memory:", temp_directory=str(Path(tempfile.gettempdir(), _spill_name())))
    literal = str(path).replace("'", "''")
    try:
        db.connection.execute(f"ATTACH '{literal}' AS store (TYPE duckdb, READ_ONLY); USE store")
    except duckdb.Error as error:
        db.close()
        if "set lock on file" in str(error) or "already attached" in str(error):
            raise open_elsewhere(path) from error
        raise InputError(
            f"this cannot be opened as a store. {error}",
            str(path),
            "Check --db, or restore the file from a backup.",
        ) from error
    return db


def wal_of(path: Path) -> Path:
    return path.with_name(path.name + ".wal")


def _spill_name() -> str:
    return f"ogive-spill-{secrets.token_hex(8)}"

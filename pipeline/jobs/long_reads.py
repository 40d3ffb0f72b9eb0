"""What the jobs share that read a whole store without holding its lock."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import InputError, NoGamesError
from ..store.database import Database
from ..store.reading import read_store


@contextmanager
def read_in_bounds(store: Path) -> Iterator[Database]:
    """Open the published store for reading all of it in bounded memory."""
    with read_store(store) as db:
        db.run("evaluation.limit_memory")
        yield db


@contextmanager
def scratch_beside(store: Path) -> Iterator[Path]:
    """Make a folder beside the store, since that is what the workers of a cluster can see."""
    try:
        folder = tempfile.TemporaryDirectory(prefix=".ogive-", dir=store.resolve().parent)
    except OSError as error:
        cause = f"an evaluation cannot be stored in its folder: {error.strerror}."
        raise InputError(cause, str(store), "Work on a copy, or mend the permissions.") from error
    with folder as name:
        yield Path(name)


def require_games(db: Database, store: Path) -> None:
    if not db.value("runs.games"):
        raise NoGamesError("it has no games.", str(store), "Add some with `ogive run FILE`.")

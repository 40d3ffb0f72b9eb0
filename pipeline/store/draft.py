"""The private copy of the store that a run works on, and its publication by rename.

The copy lives in `STORE.work/`. If the run dies it stays, with every transaction that was
committed. The next run carries on from it if it asks for the same thing and the published store has
not changed since. Otherwise it is dropped, so that a run that was called off never takes effect.
"""

import errno
import os
import shutil
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb

from ..errors import OgiveError, TransientError
from .database import Database
from .disk import clone_or_copy, copy_access, sync, sync_gently
from .locks import Notify, hold_published, writer_lock
from .migrations import upgrade
from .reading import wal_of

_LIMITS: dict[str, Any] = {
    "memory_limit": "512MB",  # past which DuckDB spills to the work folder
    "checkpoint_threshold": "256MB",  # each checkpoint writes the last rows of every table again
}


class Draft:
    """One run's hold on a store. The copy is made when `db` is first used."""

    def __init__(self, store: Path, request: str) -> None:
        self.store, self._request = store, request
        self._folder = store.with_name(store.name + ".work")
        self._file = self._folder / "draft.duckdb"
        self._base = self._folder / "base"
        self._held_wal = self._folder / "held.wal"
        self._db: Database | None = None
        self._disk = ThreadPoolExecutor(1)
        self._steps: list[Future[None]] = []
        self.resumed = False

    @property
    def has_store(self) -> bool:
        """Whether a store has been published."""
        return self.store.exists() and self.store.stat().st_size > 0

    @property
    def scratch(self) -> Path:
        """A folder for this run's temporary files, on the store's disk."""
        folder = self._folder / "scratch"
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    @property
    def db(self) -> Database:
        self.start_copy()
        self._steps[0].result()
        assert self._db is not None, "the draft has been published"
        return self._db

    def start_copy(self) -> None:
        """Copy and open the store, and then write it to disk, while the run does other things."""
        if not self._steps:
            self._steps = [self._disk.submit(step) for step in (self._open, self._flush)]

    def mark_resumable(self) -> None:
        """Let the same job carry on from this draft if it is interrupted."""
        self._base.write_text(self._signature + self._request, encoding="utf-8")

    def mark_unfinished(self) -> None:
        """Keep any other job from using the draft, until it is marked resumable again."""
        self._base.unlink(missing_ok=True)

    def publish(self) -> None:
        """Replace the store with the draft. A reader sees the one or the other, whole."""
        connection = self.db.connection
        self._steps[-1].result()  # the system reports a failed write only once
        connection.execute("CHECKPOINT")
        self._close()
        if self._signature != self._published_signature():
            self._discard()
            raise TransientError(
                "something else changed the store during the run.", str(self.store), "Run again."
            )
        if self.store.exists():
            copy_access(self.store, self._file)
        sync(self._file)
        # The draft has absorbed the log that a client left, which must never meet the new file.
        if wal_of(self.store).exists():
            aside = self._held_wal if self.store.exists() else f"{wal_of(self.store)}.orphaned"
            wal_of(self.store).replace(aside)
            sync(self.store.parent)
        self._file.replace(self.store)
        sync(self.store.parent)

    def _recover(self, notify: Notify) -> None:
        """Undo a publication that was cut short, and keep an earlier draft if it is sound."""
        if self._held_wal.exists() and self._file.exists() and not wal_of(self.store).exists():
            self._held_wal.replace(wal_of(self.store))
        self._signature = self._published_signature()
        shutil.rmtree(self._folder / "scratch", ignore_errors=True)
        with suppress(OSError, duckdb.Error):
            if self._file.exists():
                if self._base.read_bytes() == (self._signature + self._request).encode():
                    self._connect().close()
                    self.resumed = True
                    notify("Carrying on from a run that was interrupted.")
                else:
                    notify(
                        "An earlier run was interrupted, and stored nothing. It can be repeated."
                    )
        if not self.resumed:
            self._discard()

    def _published_signature(self) -> str:
        stats = [path.stat() for path in (self.store, wal_of(self.store)) if path.exists()]
        return repr([(stat.st_ino, stat.st_size, stat.st_mtime_ns) for stat in stats])

    def _open(self) -> None:
        self._copy()
        self._db = self._connect()
        upgrade(self._db, self.store)
        self._db.run("session.macros")

    def _copy(self) -> None:
        self._folder.mkdir(exist_ok=True)
        if not self.resumed and self.has_store:
            clone_or_copy(self.store, self._file)
            if wal_of(self.store).exists():
                shutil.copyfile(wal_of(self.store), wal_of(self._file))

    def _flush(self) -> None:
        if self._file.exists():
            sync_gently(self._file)

    def _connect(self) -> Database:
        spill = str(self.scratch / "spill")
        return Database.open(self._file, **_LIMITS, temp_directory=spill)

    def _close(self) -> None:
        db, self._db = self._db, None
        if db is not None:
            db.close()

    def _discard(self) -> None:
        self._base.unlink(missing_ok=True)  # first, so that half a draft is never resumed
        shutil.rmtree(self._folder, ignore_errors=True)

    def _leave(self, *, keep: bool) -> None:
        self._disk.shutdown()
        with suppress(duckdb.Error):
            self._close()
        if keep and self._file.exists() and (self._base.exists() or self._held_wal.exists()):
            shutil.rmtree(self._folder / "scratch", ignore_errors=True)
        else:
            self._discard()


@contextmanager
def open_draft(store: Path, request: str, wait: float, notify: Notify) -> Iterator[Draft]:
    """Become the store's writer, waiting up to `wait` seconds for another to finish.
    `request` describes what the run is asked to do."""
    store = store.resolve()
    with suppress(OSError):
        store.parent.mkdir(parents=True, exist_ok=True)
    draft = Draft(store, request)
    try:
        with writer_lock(store, wait, notify), hold_published(store, wait):
            draft._recover(notify)
            keep = True
            try:
                yield draft
            except Exception as error:
                # A draft that led to bad input or a bug would lead the next run there too.
                keep = isinstance(error, TransientError) or _is_disk_fault(error)
                keep = keep or "interrupted" in str(error).lower()
                raise
            finally:
                draft._leave(keep=keep)
    except Exception as error:
        if isinstance(error, OgiveError) or not _is_disk_fault(error):
            raise
        raise OgiveError(
            f"the new store could not be written, and the published one is unchanged. {error}",
            str(store),
            "Free some space or mend the disk, and run again to carry on.",
        ) from error


def _is_disk_fault(error: Exception) -> bool:
    codes = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO)
    # DuckDB and polars pass the system's message on inside errors of several kinds.
    return any(os.strerror(code) in str(error) for code in codes)

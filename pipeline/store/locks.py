"""The two locks that a run holds: one against other runs, one against read-write clients."""

import fcntl
import os
import struct
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from filelock import FileLock, Timeout

from ..errors import BusyError, InputError
from .holders import open_elsewhere

Notify = Callable[[str], None]

# Someone at a `duckdb` prompt will not close it soon, so say so rather than hang.
_CLIENT_WAIT = 3.0


@contextmanager
def writer_lock(store: Path, wait: float, notify: Notify) -> Iterator[None]:
    """Be the store's only run. The system drops the lock if the process dies."""
    path = store.with_name(store.name + ".lock")
    lock = FileLock(path, on_acquired=_write_pid)

    def acquire(timeout: float) -> str | None:
        """Take the lock, or say who holds it."""
        try:
            lock.acquire(timeout=timeout)
        except Timeout:
            return f"another Ogive run (process {_read_pid(path)}) is writing it."
        except OSError as error:
            cause = f"the store cannot be written here: {error.strerror}."
            fix = "Choose a file in a folder that you can write to, with --db."
            raise InputError(cause, str(store), fix) from error
        return None

    if (busy := acquire(0)) and wait:
        notify(f"{store}: {busy} Waiting up to {wait:g} s.")
        busy = acquire(wait)
    if busy:
        raise BusyError(busy, str(store), "Try again later, or raise --wait.")
    try:
        yield
    finally:
        path.unlink(missing_ok=True)  # a run that was waiting sees this, and makes a new file
        lock.release()


@contextmanager
def serving_lock(store: Path) -> Iterator[None]:
    """Be the store's only `serve`, which may therefore take over whatever an earlier one left."""
    path = store.with_name(store.name + ".serving")
    try:
        (lock := FileLock(path, on_acquired=_write_pid)).acquire(timeout=_CLIENT_WAIT)
    except Timeout:
        cause = f"another `ogive serve` (process {_read_pid(path)}) is running for it."
        raise BusyError(cause, str(store), "Stop that one first.") from None
    try:
        yield
    finally:
        path.unlink(missing_ok=True)
        lock.release()


def _write_pid(descriptor: int) -> None:
    os.ftruncate(descriptor, 0)
    os.write(descriptor, str(os.getpid()).encode())


def _read_pid(path: Path) -> str:
    with suppress(OSError):
        return path.read_text() or "unknown"
    return "unknown"


@contextmanager
def hold_published(store: Path, wait: float) -> Iterator[None]:
    """Hold the lock that DuckDB's read-only clients hold, so that nobody changes the store while
    its replacement is made."""
    if not store.exists():
        yield
        return
    if store.is_dir():
        raise InputError("this is a folder.", str(store), "Give --db the name of a file.")
    if not os.access(store, os.W_OK):  # a rename would replace it all the same
        raise InputError("this user may not write to it.", str(store), "Change its permissions.")
    deadline = time.monotonic() + min(wait, _CLIENT_WAIT)
    with store.open("rb") as file:
        while not _try_shared_lock(file):
            if time.monotonic() >= deadline:
                raise open_elsewhere(store)
            time.sleep(0.05)
        yield


def _try_shared_lock(file: BinaryIO) -> bool:
    try:
        if sys.platform == "linux":
            # A lock on the open file, unlike one of the process, survives other threads' readers.
            whole_file = struct.pack("hhqqi4x", fcntl.F_RDLCK, os.SEEK_SET, 0, 0, 0)
            fcntl.fcntl(file, fcntl.F_OFD_SETLK, whole_file)
        else:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True

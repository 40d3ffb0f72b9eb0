"""The two locks that a run holds: one against other runs, one against read-write clients."""

import fcntl
import os
import struct
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..errors import InputError, TransientError
from .holders import open_elsewhere

Notify = Callable[[str], None]

# Someone at a `duckdb` prompt will not close it soon, so say so rather than hang.
_CLIENT_WAIT = 3.0


@contextmanager
def writer_lock(store: Path, wait: float, notify: Notify) -> Iterator[None]:
    """Be the store's only run. The system drops the lock if the process dies."""
    path = store.with_name(store.name + ".lock")
    deadline, told = time.monotonic() + wait, False
    while True:
        try:
            file = path.open("a+")
        except OSError as error:
            raise InputError(
                f"the store cannot be written here: {error.strerror}.",
                str(store),
                "Choose a file in a folder that you can write to, with --db.",
            ) from error
        with file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.seek(0)
                busy = f"another Ogive run (process {file.read() or 'unknown'}) is writing it."
            else:
                if not _is_still_at(file.fileno(), path):
                    continue  # its last holder removed it after we opened it
                try:
                    file.truncate(0)
                    os.write(file.fileno(), str(os.getpid()).encode())
                    yield
                finally:
                    path.unlink(missing_ok=True)
                return
        if time.monotonic() >= deadline:
            raise TransientError(busy, str(store), "Try again later, or raise --wait.")
        if not told:
            notify(f"{store}: {busy} Waiting up to {wait:g} s.")
            told = True
        time.sleep(0.05)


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


def _is_still_at(descriptor: int, path: Path) -> bool:
    try:
        return os.path.samestat(os.fstat(descriptor), path.stat())
    except FileNotFoundError:
        return False

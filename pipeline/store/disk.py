"""Copying a large file and writing it to disk, without holding up the disk's other users."""

import errno
import mmap
import os
import shutil
from contextlib import suppress
from pathlib import Path

_SYNCED_AT_ONCE = 2 << 20  # bytes
_CANNOT_COPY_RANGES = (errno.ENOSYS, errno.EXDEV, errno.EINVAL, errno.EOPNOTSUPP, errno.EPERM)


def clone_or_copy(old: Path, new: Path) -> None:
    """Copy a file to a new, private one, which shares its blocks where the file system can, as
    Btrfs and XFS do."""
    new.unlink(missing_ok=True)  # ext4 would write all of a truncated file as soon as it is closed
    new.touch(mode=0o600)
    with old.open("rb", buffering=0) as source, new.open("r+b") as target:
        try:
            while hasattr(os, "copy_file_range") and os.copy_file_range(
                source.fileno(), target.fileno(), 1 << 30
            ):
                pass
        except OSError as error:
            if error.errno not in _CANNOT_COPY_RANGES:
                raise
        shutil.copyfileobj(source, target, 1 << 20)  # whatever is left


def copy_access(old: Path, new: Path) -> None:
    stat = old.stat()
    for owner in (stat.st_uid, -1):  # only root may give a file away; others can keep its group
        with suppress(PermissionError):
            os.chown(new, owner, stat.st_gid)
            break
    shutil.copymode(old, new)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_gently(path: Path) -> None:
    """Write a file to disk piece by piece. Whoever has a few bytes to sync, as the service has for
    each posted game, then waits for one piece and not for the whole file."""
    with path.open("r+b") as file:
        try:
            mapped = mmap.mmap(file.fileno(), 0)
        except (OSError, ValueError):  # it is empty, or this file system maps nothing
            mapped = None
        if mapped is not None:
            with mapped:
                for start in range(0, len(mapped), _SYNCED_AT_ONCE):
                    mapped.flush(start, min(_SYNCED_AT_ONCE, len(mapped) - start))
        os.fsync(file.fileno())

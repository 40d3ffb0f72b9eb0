"""Copying a large file and writing it to disk, without holding up the disk's other users."""

import ctypes
import errno
import os
import shutil
from contextlib import suppress
from pathlib import Path

_SYNCED_AT_ONCE = 2 << 20  # bytes
_WRITE_AND_WAIT = 7  # all three flags of sync_file_range
_UNSUPPORTED = (errno.ENOSYS, errno.EXDEV, errno.EINVAL, errno.EOPNOTSUPP, errno.EPERM)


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
            if error.errno not in _UNSUPPORTED:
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
    with path.open("rb") as file:
        with suppress(AttributeError):  # only Linux has it. mmap's flush would hold the GIL
            write_out = ctypes.CDLL(None, use_errno=True).sync_file_range
            write_out.argtypes = ctypes.c_int, ctypes.c_int64, ctypes.c_int64, ctypes.c_uint
            for start in range(0, path.stat().st_size, _SYNCED_AT_ONCE):
                failed = write_out(file.fileno(), start, _SYNCED_AT_ONCE, _WRITE_AND_WAIT)
                if failed and (code := ctypes.get_errno()) not in _UNSUPPORTED:
                    raise OSError(code, os.strerror(code), str(path))
        os.fsync(file.fileno())

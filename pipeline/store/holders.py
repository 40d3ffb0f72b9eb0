"""Finds the processes that have a file open for writing."""

import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ..errors import TransientError


def writers(paths: Iterable[Path], *, appending: bool = True) -> dict[Path, str]:
    """Name the process that has each of these files open to write. Only processes on this machine
    that we may inspect are seen, and only on Linux. Append mode counts only if `appending`."""
    wanted = {str(path.resolve()): path for path in paths}
    found: dict[Path, str] = {}
    for process in Path("/proc").glob("[0-9]*") if wanted else ():
        with suppress(OSError):
            for link in (process / "fd").iterdir():
                with suppress(OSError):
                    target = str(link.readlink())
                    # The link's own permission bits tell how the file was opened.
                    if target in wanted and link.lstat().st_mode & 0o200:
                        if not appending and _flags(process / "fdinfo" / link.name) & os.O_APPEND:
                            continue
                        name = (process / "comm").read_text().strip()
                        found[wanted[target]] = f"{name} (process {process.name})"
    return found


def _flags(fdinfo: Path) -> int:
    return int(fdinfo.read_text().partition("flags:")[2].split()[0], 8)


def open_elsewhere(path: Path) -> TransientError:
    """Make the error for a store that a DuckDB client holds read-write."""
    who = writers([path]).get(path, "another process")
    return TransientError(
        f"{who} has the store open read-write.",
        str(path),
        "Close it, or open it read-only (`duckdb -readonly`), and try again.",
    )

"""A disk cache of compiled kernels that is never stale or unwritable.

numba checks only a function's own file, so a cached caller outlives a change to a callee in
another. Here the cache folder is named for the content of every compiled file of the package.
"""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core import event


def cached(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function as `numba.njit` does, with this cache."""
    depth = function.__module__.count(".")
    parents = Path(function.__code__.co_filename).parents
    folder = _cache_folder(parents[depth - 1]) if depth else None
    # numba reads this setting when a function is decorated; other users of numba keep theirs.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        dispatcher = numba.njit(cache=folder is not None, **options)(function)
    finally:
        numba.config.CACHE_DIR = before
    return dispatcher


class _Announcer(event.Listener):  # type: ignore[misc]
    """Logs, once, that a kernel was not in the cache, since the wait is long."""

    told = False

    def on_start(self, started: Any) -> None:
        if not self.told and started.data["dispatcher"].py_func.__module__.startswith(__package__):
            self.told = True
            message = "Compiling a part of the engine on its first use, which may take 20 seconds."
            logging.getLogger(__package__).info(message)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


@cache
def _cache_folder(package: Path) -> str | None:
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"compiling import" in source or path.name == "compiling.py":
            digest.update(source)
    for root in _cache_roots():
        folder = root / f"{package.name}-{digest.hexdigest()[:16]}"
        try:
            root.mkdir(parents=True, exist_ok=True, mode=0o700)
            # The cache holds machine code, so a folder of another user's is not trusted.
            if hasattr(os, "getuid") and root.stat().st_uid != os.getuid():
                continue
            folder.mkdir(exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            _drop_empty_files(folder)
        except OSError:
            continue
        return str(folder)
    return None


def _drop_empty_files(folder: Path) -> None:
    """Remove what a power cut has left empty, since numba does not flush its cache to the disk.
    It compiles a kernel again if a file is missing, but fails if one is empty."""
    for path in folder.rglob("*.nb[ic]"):
        with suppress(FileNotFoundError):  # another process has just removed it
            if not path.stat().st_size:
                path.unlink()


def _cache_roots() -> list[Path]:
    chosen = os.environ.get("OGIVE_CACHE_DIR")
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    user = os.getuid() if hasattr(os, "getuid") else "user"
    first = Path(chosen) if chosen else Path(home, "ogive")
    return [first, Path(tempfile.gettempdir(), f"ogive-cache-{user}")]

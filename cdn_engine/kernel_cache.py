"""A disk cache of compiled kernels that is never stale or unwritable.

numba checks only a function's own file, so a cached caller outlives a change to a callee in
another. Here the cache folder is named for the content of every compiled file of the package.
"""

import hashlib
import os
import tempfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher

_LONGEST_WAIT = 120.0  # seconds


def cached(function: Callable[..., Any], **options: Any) -> Any:
    """Compile a function as `numba.njit` does, with this cache."""
    depth = function.__module__.count(".")
    parents = Path(function.__code__.co_filename).parents
    folder = _cache_folder(parents[depth - 1]) if depth else None
    if folder is None:
        return numba.njit(**options)(function)
    dispatcher = _SharedKernel(function, targetoptions={"nopython": True, **options})
    dispatcher.lock = str(Path(folder, f"{function.__module__}.{function.__name__}.lock"))
    # numba reads this setting when caching is turned on; other users of numba keep theirs.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        dispatcher.enable_caching()
    finally:
        numba.config.CACHE_DIR = before
    return dispatcher


class _SharedKernel(CPUDispatcher):  # type: ignore[misc]
    """Waits for another process that is compiling it, and then finds it in the cache."""

    lock: str

    def compile(self, signature: Any) -> Any:
        with global_compiler_lock, ExitStack() as held:
            if not self.is_compiling:
                with suppress(OSError):  # a time-out is one too; compiling twice does no harm
                    held.enter_context(FileLock(self.lock).acquire(_LONGEST_WAIT))
            return super().compile(signature)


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

"""Decorators that compile with numba, and a disk cache that is never stale or unwritable.

numba checks only a function's own file, so a cached caller outlives a change to a callee in
another. Here the cache folder is named for the content of every compiled file of the package.
"""

import hashlib
import logging
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function, releasing the GIL, with IEEE division and no reordering of sums."""
    return _compile(function)


def inlined(function: F) -> F:
    """Compile a small function that LLVM must inline into its callers."""
    return _compile(function, forceinline=True)


def borrowing_kernel(function: F) -> F:
    """A kernel that allocates nothing, so that neither it nor its steps count references."""
    return _compile(function, _nrt=False)


def step(function: F) -> F:
    """A part of a kernel, inlined and given its options. With no entry from Python and no cache of
    its own, it compiles faster than `inlined`. From Python it is the plain function."""
    return cast(F, register_jitable(forceinline=True, no_cfunc_wrapper=True)(function))


def spliced(function: F) -> F:
    """A step that numba itself inlines: a tuple of records would be copied if it were returned."""
    return cast(F, register_jitable(inline="always", no_cfunc_wrapper=True)(function))


class _Announcer(event.Listener):  # type: ignore[misc]
    """Logs, once, that a kernel was not in the cache, since the wait is long."""

    told = False

    def on_start(self, started: Any) -> None:
        if not self.told and started.data["dispatcher"].py_func.__module__.startswith(__package__):
            self.told = True
            message = "Compiling the rating engine. This happens once, and takes about 20 seconds."
            logging.getLogger(__package__).info(message)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())


def _compile(function: F, **options: Any) -> F:
    depth = function.__module__.count(".")
    parents = Path(function.__code__.co_filename).parents
    folder = _cache_folder(parents[depth - 1]) if depth else None
    # numba reads this setting when a function is decorated; other users of numba keep theirs.
    before, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder
    try:
        compiler = numba.njit(cache=folder is not None, nogil=True, error_model="numpy", **options)
        return cast(F, compiler(function))
    finally:
        numba.config.CACHE_DIR = before


@cache
def _cache_folder(package: Path) -> str | None:
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(package.rglob("*.py")):
        source = path.read_bytes()
        if b"compiling import" in source:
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
        except OSError:
            continue
        return str(folder)
    return None


def _cache_roots() -> list[Path]:
    chosen = os.environ.get("OGIVE_CACHE_DIR")
    home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    user = os.getuid() if hasattr(os, "getuid") else "user"
    first = Path(chosen) if chosen else Path(home, "ogive")
    return [first, Path(tempfile.gettempdir(), f"ogive-cache-{user}")]

"""Logs how far the compiling of a kernel has come, since the wait is long.

A message at the level INFO says once that compiling has begun. Each record at the level DEBUG has
the attribute `share`, which reaches 1 when a kernel is ready.
"""

import logging
from collections.abc import Iterator
from types import FunctionType, ModuleType
from typing import Any

from numba.core import event

_LOG = logging.getLogger(__package__)
_SHARE_OF_PARTS = 0.85  # the rest goes to joining them


class CompileLog(event.Listener):  # type: ignore[misc]
    """numba compiles under one lock, so events nest, whatever the threads."""

    def __init__(self) -> None:
        self._has_told, self._depth = False, 0
        self._parts: set[FunctionType] = set()
        self._done = 0

    def on_start(self, started: Any) -> None:
        if _is_ours(function := started.data["dispatcher"].py_func):
            if not self._has_told:
                self._has_told = True
                _LOG.info("Compiling the engine for this machine. That happens only once.")
            if not self._depth:
                self._parts, self._done = _reachable_from(function), 0
            self._depth += 1

    def on_end(self, ended: Any) -> None:
        if _is_ours(ended.data["dispatcher"].py_func):
            self._depth, self._done = self._depth - 1, self._done + 1
            share = _SHARE_OF_PARTS * min(self._done / len(self._parts), 1) if self._depth else 1.0
            _LOG.debug("Compiled %.0f%% of a kernel.", 100 * share, extra={"share": share})


def _is_ours(function: object) -> bool:
    return isinstance(function, FunctionType) and function.__module__.startswith(_LOG.name)


def _reachable_from(kernel: FunctionType) -> set[FunctionType]:
    found, waiting = {kernel}, [kernel]
    while waiting:
        new = set(_named_in(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def _named_in(function: FunctionType) -> Iterator[FunctionType]:
    names = function.__code__.co_names
    values = [function.__globals__.get(name) for name in names]
    values += [vars(m).get(name) for m in values if isinstance(m, ModuleType) for name in names]
    return filter(_is_ours, (getattr(value, "py_func", value) for value in values))  # type: ignore[arg-type]

"""Runs and edits from Python: quiet, but for warnings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from . import backend

if TYPE_CHECKING:
    from pipeline.runner import Runner


class _Collector(backend.runner.Observer):
    def __init__(self) -> None:
        self.warnings: list[str] = []

    def warn(self, text: str) -> None:
        self.warnings.append(text)


@contextmanager
def warning_runner() -> Iterator["Runner"]:
    """Warnings wait for the end, so that a filter that makes errors of them stops no run."""
    collector = _Collector()
    yield backend.runner.Runner(collector)
    for text in collector.warnings:
        warnings.warn(text, stacklevel=4)

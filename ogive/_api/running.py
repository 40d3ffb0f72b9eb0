"""Runs and edits from Python: quiet, but for warnings."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .backend import pipeline

if TYPE_CHECKING:
    from pipeline import Runner


class _Collector(pipeline.Observer):
    def __init__(self) -> None:
        self.warnings: list[str] = []

    def warn(self, text: str) -> None:
        self.warnings.append(text)


@contextmanager
def warning_runner() -> Iterator["Runner"]:
    """Give a runner that warns at the end, so that a filter which makes errors stops no run."""
    collector = _Collector()
    yield pipeline.Runner(collector)
    for text in collector.warnings:
        warnings.warn(text, stacklevel=4)

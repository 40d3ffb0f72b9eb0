"""Runs flows in this process, for the command line."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from pipeline import Observer

from .api import NO_ANALYTICS, prefect_api


def prepare(*, console: bool) -> None:
    """Turn Prefect's analytics off, spare its log a line for every partition and, unless `console`,
    keep the log off the terminal. This works only before Prefect is imported."""
    os.environ.update(NO_ANALYTICS)
    os.environ.setdefault("PREFECT_LOGGING_LOGGERS_PREFECT_TASK_RUNS_LEVEL", "WARNING")
    if not console:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


@contextmanager
def tracked(observer: Observer) -> Iterator[None]:
    """Let the flows that are called within this reach an API, and tell `observer` what they log."""
    prepare(console=False)
    with prefect_api(observer):
        from .runner import listener

        token = listener.set(observer)
        try:
            yield
        finally:
            listener.reset(token)

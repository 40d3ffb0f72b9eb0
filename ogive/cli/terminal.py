"""Progress and warnings, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import TYPE_CHECKING

from pipeline import Observer, printable

if TYPE_CHECKING:
    from rich.console import Console

_QUIET_SECONDS = 10.0  # between lines of progress in a log


def tell(text: str) -> None:
    print(printable(text, keep="\n"), file=sys.stderr, flush=True)


class Terminal(Observer):
    """Draws a bar on a terminal. In a log, long work gets a line now and then."""

    def note(self, text: str) -> None:
        with suppress(OSError):  # a log on a full disk must not end a process that can go on
            tell(text)

    def warn(self, text: str) -> None:
        self.note(f"Warning: {text}")

    @contextmanager
    def progress(self, label: str) -> Iterator[Callable[[float], None]]:
        if not sys.stderr.isatty():
            yield _lines(label)
            return
        from rich.progress import Progress

        with Progress(console=_console(), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(label, total=1.0)
            yield lambda share: bar.update(task, completed=share)


@cache
def _console() -> "Console":
    """Bars can be drawn inside one another only on one console."""
    from rich.console import Console

    return Console(stderr=True)


def _lines(label: str) -> Callable[[float], None]:
    last = time.monotonic()

    def report(share: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _QUIET_SECONDS:
            last = time.monotonic()
            tell(f"{label}: {share:.0%}")

    return report

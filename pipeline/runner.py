"""Where a run's steps are carried out, and who hears of them."""

import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

T = TypeVar("T")


class Observer:
    """Is told what a user would want to know. This one keeps it to itself."""

    def note(self, text: str) -> None:
        """Hear that something happened as it should."""

    def warn(self, text: str) -> None:
        """Hear that something needs a look."""

    @contextmanager
    def progress(self, label: str) -> Iterator[Callable[[float], None]]:
        """Give a function that takes the share of the work that is done."""
        yield lambda share: None


class Task(NamedTuple):
    """Work that touches no store, and so may be done on another machine."""

    name: str
    work: Callable[..., Any]  # can be pickled
    hooks: dict[str, Any]  # optional arguments of `work` that only make sense in this process


class Runner:
    """Carries out steps directly. The Prefect flows subclass it to make a task of each."""

    run_id: str | None = None
    pools_at_once = 2

    def __init__(self, observer: Observer | None = None) -> None:
        self.observer = observer or Observer()
        self.timings: dict[str, float] = {}

    def stage(self, name: str, work: Callable[[], T], *, repeatable: bool = False) -> T:
        """Run a stage. A `repeatable` one may be tried again after a `TransientError`."""
        start = time.perf_counter()
        try:
            return work()
        finally:
            self.timings[name] = self.timings.get(name, 0.0) + time.perf_counter() - start

    def partition(self, name: str, work: Callable[[], T]) -> T:
        """Rate one partition."""
        return work()

    def spread(self, jobs: Sequence[Task], scratch: Path, *, threads: bool) -> list[Any]:
        """Run independent jobs, and give their results in order. Jobs that are long, or use every
        core themselves, ask for no `threads`, so that Ctrl-C reaches them."""
        if not threads or len(jobs) < 2:
            return [job.work(**job.hooks) for job in jobs]
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            return list(pool.map(lambda job: job.work(**job.hooks), jobs))

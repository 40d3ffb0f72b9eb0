"""Carries out the pipeline's steps as Prefect tasks."""

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from contextvars import ContextVar, copy_context
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any, TypeVar

from prefect import get_run_logger, task
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.runtime import flow_run

from pipeline import Observer, Runner, Task, TransientError, printable

T = TypeVar("T")

RETRY_DELAYS = [2.0, 10.0]
# A task run costs far more than rating a small partition. Later ones are part of their job's task.
MOST_PARTITION_TASKS = 12

listener: ContextVar[Observer | None] = ContextVar("listener", default=None)
"""Someone in this process, such as the command line, who hears all that the flow run logs."""


class PrefectRunner(Runner):
    """Makes a task run of each stage and job, and of a run's first partitions."""

    def __init__(self) -> None:
        super().__init__(_FlowLog(listener.get() or Observer()))
        self.run_id, self._partitions = flow_run.id, count()

    def stage(self, name: str, work: Callable[[], T], *, repeatable: bool = False) -> T:
        step: Callable[..., T] = _repeatable_stage if repeatable else _stage
        return super().stage(name, partial(step, name, _Local(work)))

    def partition(self, name: str, work: Callable[[], T]) -> T:
        if next(self._partitions) >= MOST_PARTITION_TASKS:
            return work()
        result: T = _partition(name, work)
        return result

    def spread(self, jobs: Sequence[Task], scratch: Path, *, threads: bool) -> list[Any]:
        # A thread must be given the context, in which Prefect finds the flow run.
        works = [(job.name, partial(job.work, **job.hooks)) for job in jobs]
        tasks = [Task(name, partial(copy_context().run, _job, name, w), {}) for name, w in works]
        return super().spread(tasks, scratch, threads=threads)


def markdown_text(text: str) -> str:
    """Escape text so that it shows as it is in an artifact."""
    return re.sub(r"[\\`*_\[\]<>&|#!~$]", r"\\\g<0>", printable(text))


class _FlowLog(Observer):
    def __init__(self, other: Observer) -> None:
        self._log, self._other = get_run_logger(), other

    def note(self, text: str) -> None:
        self._log.info("%s", printable(text, keep="\n"))
        self._other.note(text)

    def warn(self, text: str) -> None:
        self._log.warning("%s", printable(text, keep="\n"))
        self._other.warn(text)

    def progress(self, label: str) -> AbstractContextManager[Callable[[float], None]]:  # type: ignore[override]
        return self._other.progress(label)


class _Local:
    """Work that holds the store's connection. Prefect sends a task's arguments along with each job
    that the task submits to a cluster, and these must stay behind."""

    def __init__(self, work: Callable[[], Any]) -> None:
        self._work = work

    def __call__(self) -> Any:
        return self._work()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return object, ()


def _is_transient(task: Any, task_run: Any, state: State[Any]) -> bool:
    return isinstance(state.data, TransientError) and not state.data.retry_after


def _task(kind: str, **options: Any) -> Any:
    def step(name: str, work: Callable[[], Any]) -> Any:
        return work()

    # Arguments and results are arrays and connections, which must be neither hashed nor stored.
    return task(
        name=kind, task_run_name="{name}", cache_policy=NO_CACHE, persist_result=False, **options
    )(step)


_stage, _job, _partition = _task("stage"), _task("job"), _task("partition")
_repeatable_stage = _task(
    "stage",
    retries=len(RETRY_DELAYS),
    retry_delay_seconds=RETRY_DELAYS,
    retry_condition_fn=_is_transient,
)

"""Carries out a job directly, or as a Prefect flow run."""

from importlib import import_module
from typing import Any

from flows.api import is_configured
from pipeline.runner import Runner

from .terminal import Terminal

# Each job's function takes its arguments and a `runner`. Its flow, in `flows.jobs`, has its name.
_FUNCTIONS = {"run": "pipeline.stages", "fit": "pipeline.stages"}


def launch(job: str, arguments: dict[str, Any], prefect: bool | None, dask: str | None) -> Any:
    if dask is not None or (is_configured() if prefect is None else prefect):
        from flows.calling import call

        return call(job, arguments, dask, Terminal())
    return getattr(import_module(_FUNCTIONS[job]), job)(**arguments, runner=Runner(Terminal()))

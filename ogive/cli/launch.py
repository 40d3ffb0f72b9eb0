"""Carries out a job directly, or as a Prefect flow run."""

from importlib import import_module
from typing import Any

from flows.api import is_configured
from flows.calling import prepare, tracked
from pipeline.runner import Runner

from .terminal import Terminal

# The modules of each job's function and of its flow, which both have the job's name and arguments.
_JOBS = {
    "run": ("pipeline.stages", "flows.rating"),
    "fit": ("pipeline.stages", "flows.rating"),
    "evaluate": ("pipeline.evaluation", "flows.evaluation"),
}


def launch(job: str, arguments: dict[str, Any], prefect: bool | None, dask: str | None) -> Any:
    function, flow = _JOBS[job]
    prepare(console=False)
    if dask is not None or (is_configured() if prefect is None else prefect):
        with tracked(Terminal()):
            return getattr(import_module(flow), job)(**arguments, dask=dask)
    return getattr(import_module(function), job)(**arguments, runner=Runner(Terminal()))

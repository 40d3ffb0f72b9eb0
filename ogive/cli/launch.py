"""Carries out a job directly, or as a Prefect flow run."""

from importlib import import_module
from typing import Any

import pipeline
from flows.api import is_configured
from flows.calling import prepare, tracked
from flows.concealing import concealed

from .terminal import Terminal

# The module of each job's flow, which has the name and the arguments of the job's function.
_FLOWS = {"run": "flows.rating", "fit": "flows.rating", "evaluate": "flows.evaluation"}


def launch(job: str, arguments: dict[str, Any], prefect: bool | None, dask: str | None) -> Any:
    prepare(console=False)
    if dask is not None or (is_configured() if prefect is None else prefect):
        if job == "run":
            replaces = arguments.get("replaces") and concealed(arguments["replaces"])
            arguments |= {"sources": [*map(concealed, arguments["sources"])], "replaces": replaces}
        with tracked(Terminal()):
            return getattr(import_module(_FLOWS[job]), job)(**arguments, dask=dask)
    return getattr(pipeline, job)(**arguments, runner=pipeline.Runner(Terminal()))

"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, Literal

from cyclopts import Parameter

from pipeline import AlertSettings, ReadOptions, RunSettings

Db = Annotated[Path, Parameter(help="The store.")]
Format = Annotated[Literal["table", "csv", "json"], Parameter(help="How to print the result.")]
Pool = Annotated[str | None, Parameter(help="The pool, where the store has several.")]
Wait = Annotated[float, Parameter(help="Seconds to wait for another run on the same store.")]
DryRun = Annotated[
    bool, Parameter(help="Show the games that would change and who would move, and store nothing.")
]
Sources = Annotated[
    str,
    Parameter(
        help="Files, folders, patterns, or addresses: http(s)://, postgresql://, s3:// or "
        "kafka://. `-` is standard input, and `env:NAME` the address in that variable.",
        allow_leading_hyphen=True,
    ),
]
Alerts = Annotated[AlertSettings, Parameter(name="*", group="Alerts", negative_iterable=())]
Reading = Annotated[ReadOptions, Parameter(name="*", group="Reading")]
Rating = Annotated[
    RunSettings, Parameter(name="*", group="Rating", negative=None, negative_iterable=())
]
Joint = Annotated[
    bool | None,
    Parameter(
        negative="--no-joint",
        help="Whether cdn may keep joint skills. By default as the store has it, or else yes.",
    ),
]
Prefect = Annotated[
    bool | None,
    Parameter(
        negative="--no-prefect",
        help="Run as a tracked Prefect flow. By default, wherever a Prefect API is configured.",
    ),
]
Dask = Annotated[
    str | None,
    Parameter(help="The address of a Dask scheduler, over which to spread pools, models and fits."),
]

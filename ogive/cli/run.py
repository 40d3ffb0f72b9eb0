"""`ogive run`."""

from typing import Annotated

from cyclopts import Parameter

from pipeline import DEFAULT_STORE, InputError, ReadOptions, RunSettings

from .config import sources_or_configured
from .launch import launch
from .options import Dask, Db, DryRun, Prefect, Rating, Reading, Sources
from .output import print_summary


def run(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    replaces: Annotated[
        str | None, Parameter(help="The source of which this one is the new version.")
    ] = None,
    dry_run: DryRun = False,
    prefect: Prefect = None,
    dask: Dask = None,
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Take in new and changed games, forecast and rate each, and publish the store."""
    sources = sources_or_configured(source)
    arguments = {"store": db, "sources": sources, "options": options, "settings": settings}
    arguments |= {"replaces": replaces, "dry_run": dry_run}
    try:
        print_summary(launch("run", arguments, prefect, dask))
    except InputError as error:
        if dry_run:  # a command that a refusal suggests must store no more than this one would
            error.add_flags("--dry-run")
        raise

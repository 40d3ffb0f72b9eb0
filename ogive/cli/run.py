"""`ogive run`."""

from pipeline import DEFAULT_STORE, ReadOptions, RunSettings

from .config import sources_or_configured
from .launch import launch
from .options import Dask, Db, Prefect, Rating, Reading, Sources
from .output import print_summary


def run(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    prefect: Prefect = None,
    dask: Dask = None,
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Take in new and changed games, forecast and rate each, and publish the store."""
    sources = sources_or_configured(source)
    arguments = {"store": db, "sources": sources, "options": options, "settings": settings}
    print_summary(launch("run", arguments, prefect, dask))

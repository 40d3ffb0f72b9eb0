"""`ogive serve`."""

import signal
from typing import Annotated

from cyclopts import Parameter

from flows.api import prefect_api
from flows.calling import prepare
from pipeline import DEFAULT_STORE, ReadOptions, RunSettings, ScheduleSettings

from .config import sources_or_configured
from .options import Dask, Db, Rating, Reading, Sources
from .output import print_lines
from .terminal import Terminal

Schedule = Annotated[ScheduleSettings, Parameter(name="*", group="Schedule")]


def serve(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    dask: Dask = None,
    schedule: Schedule = ScheduleSettings(),
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Take in new games at intervals, and write the report every night, until stopped."""
    sources = sources_or_configured(source)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    prepare(console=True)
    from flows import schedules

    served = schedules.deployments(db, sources, options, settings, schedule, dask)
    with prefect_api(Terminal(), lasting=True) as url:
        print_lines(
            [
                f"Prefect: {url.removesuffix('/api')}",
                f"Reading {', '.join(sources)} into {db} every {schedule.every:g} s.",
                f"Reporting at `{schedule.cron}` ({schedule.cron_timezone}). Ctrl-C stops.",
            ]
        )
        schedules.serve(served, schedule.every)

"""`ogive serve`."""

import signal
from contextlib import ExitStack
from typing import Annotated

from cyclopts import Parameter

import pipeline
from flows.api import is_configured, prefect_api
from flows.calling import prepare
from pipeline import DEFAULT_STORE, AlertSettings, ReadOptions, RunSettings, ScheduleSettings

from .config import sources_or_configured
from .options import Alerts, Dask, Db, Rating, Reading, Sources
from .output import print_lines, print_summary
from .terminal import Terminal

Schedule = Annotated[ScheduleSettings, Parameter(name="*", group="Schedule")]


def serve(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    follow: Annotated[
        bool, Parameter(help="Take games as they come, as `run --follow` does, and not by a flow.")
    ] = False,
    dask: Dask = None,
    schedule: Schedule = ScheduleSettings(),
    alerts: Alerts = AlertSettings(),
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Take in new games at intervals, and write the report every night, until stopped."""
    sources, db = sources_or_configured(source), db.resolve()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    prepare(console=True)
    from flows import schedules

    watch, is_own_server = pipeline.Watch(db, alerts, Terminal()), not is_configured()
    sources = [schedules.absolute(each) for each in sources]
    settings = schedules.with_absolute_paths(settings)
    served = schedules.deployments(db, [] if follow else sources, options, settings, schedule, dask)
    with ExitStack() as stack:
        stack.enter_context(pipeline.serving_lock(db))
        stack.enter_context(watch.running("serve", sources))
        if follow:
            stack.enter_context(
                pipeline.LiveWriter(
                    db,
                    sources,
                    options,
                    settings,
                    Terminal(),
                    watch=watch,
                    on_published=print_summary,
                )
            )
        url = stack.enter_context(prefect_api(Terminal(), lasting=True))
        pace = "as games come" if follow else f"every {schedule.every:g} s"
        print_lines(
            [
                f"Prefect: {url.removesuffix('/api')}",
                f"Reading {', '.join(map(pipeline.shown_name, sources))} into {db} {pace}.",
                f"Reporting at `{schedule.cron}` ({schedule.cron_timezone}). Ctrl-C stops.",
            ]
        )
        schedules.serve(served, schedule.every, db, watch, prunes=is_own_server)

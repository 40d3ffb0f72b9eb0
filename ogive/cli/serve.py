"""`ogive serve`."""

import signal
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Annotated

from cyclopts import Parameter

import pipeline
from flows.api import is_configured, prefect_api
from flows.calling import prepare
from flows.paths import absolute, with_absolute_paths
from ogive.web.settings import WebSettings
from pipeline import (
    DEFAULT_STORE,
    AlertSettings,
    InputError,
    ReadOptions,
    RunSettings,
    ScheduleSettings,
    Setting,
)

from .config import has_configured_sources, sources_or_configured
from .options import Alerts, Dask, Db, Rating, Reading, Sources
from .output import print_lines, print_summary
from .terminal import Terminal
from .web import Web, web_service

Schedule = Annotated[ScheduleSettings, Parameter(name="*", group="Schedule")]


def serve(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    follow: Annotated[
        bool, Parameter(help="Take games as they come, as `run --follow` does, and not by a flow.")
    ] = False,
    dask: Dask = None,
    schedule: Schedule = ScheduleSettings(),
    web: Web = WebSettings(),
    alerts: Alerts = AlertSettings(),
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Take in new games at intervals, and write the report every night, until stopped.

    With --port it also serves the league site and the API, as `ogive web` does, and then needs no
    source.
    """
    has_sources = source or has_configured_sources() or web.port is None
    sources, db = sources_or_configured(source) if has_sources else [], db.resolve()
    if web.port is None and replace(web, title=None) != WebSettings():
        raise InputError("the settings of the site need it.", Setting("port"), "Give one.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    prepare(console=True)
    watch, is_own_server = pipeline.Watch(db, alerts, Terminal()), not is_configured()
    sources = [absolute(each) for each in sources]
    settings = with_absolute_paths(settings)
    scheduled, followed = ([], sources) if follow else (sources, [])

    def writer(of: list[str], watch: "pipeline.Watch | None" = None) -> "pipeline.LiveWriter":
        return pipeline.LiveWriter(
            db, of, options, settings, Terminal(), watch=watch, on_published=print_summary
        )

    with ExitStack() as stack:
        stack.enter_context(pipeline.serving_lock(db))
        has_died = stack.enter_context(watch.running("serve", sources))
        if has_died and scheduled and dask is None:  # at once, since Prefect is slow to start
            with closing(writer(scheduled)) as catching_up:
                catching_up.step()
        from flows import schedules

        served = schedules.deployments(db, scheduled, options, settings, schedule, dask, web.title)
        if web.port is not None:  # its writer follows the sources too
            own, followed = ([], followed) if web.read_only else (followed, [])
            stack.enter_context(
                web_service(db, web, schedule.report, own, options, settings, watch)
            )
        if followed:
            stack.enter_context(writer(followed, watch))
        url = stack.enter_context(prefect_api(Terminal(), lasting=True))
        shown = ", ".join(map(pipeline.shown_name, sources))
        pace = "as games come" if follow else f"every {schedule.every:g} s"
        print_lines(
            [
                f"Prefect: {url.removesuffix('/api')}",
                *[f"Reading {shown} into {db} {pace}."] * bool(sources),
                f"Reporting at `{schedule.cron}` ({schedule.cron_timezone}). Ctrl-C stops.",
            ]
        )
        schedules.serve(served, schedule.every, db, watch, prunes=is_own_server)

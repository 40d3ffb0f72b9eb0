"""`ogive run`."""

from contextlib import nullcontext
from typing import Annotated

from cyclopts import Parameter

import pipeline
from pipeline import DEFAULT_STORE, AlertSettings, InputError, ReadOptions, RunSettings

from .config import sources_or_configured
from .following import follow_until_stopped
from .launch import launch
from .options import Alerts, Dask, Db, DryRun, Prefect, Rating, Reading, Sources
from .output import print_summary
from .terminal import Terminal


def run(
    *source: Sources,
    db: Db = DEFAULT_STORE,
    replaces: Annotated[
        str | None, Parameter(help="The source of which this one is the new version.")
    ] = None,
    dry_run: DryRun = False,
    follow: Annotated[bool, Parameter(help="Stay running, and take games as they come.")] = False,
    every: Annotated[
        float | None,
        Parameter(
            help="With --follow, seconds between looks. By default 0.2; "
            "for a bucket 1, and for a web address 60."
        ),
    ] = None,
    prefect: Prefect = None,
    dask: Dask = None,
    alerts: Alerts = AlertSettings(),
    settings: Rating = RunSettings(),
    options: Reading = ReadOptions(),
) -> None:
    """Take in new and changed games, forecast and rate each, and publish the store."""
    sources = sources_or_configured(source)
    if follow:
        flags = {"--replaces": replaces, "--dry-run": dry_run, "--prefect": prefect}
        for flag in (flag for flag, is_given in flags.items() if is_given):
            raise InputError("it cannot be used with --follow.", flag, "Leave one of them out.")
        follow_until_stopped(
            db, sources, options, settings, every, pipeline.Watch(db, alerts, Terminal())
        )
        return
    arguments = {"store": db, "sources": sources, "options": options, "settings": settings}
    arguments |= {"replaces": replaces, "dry_run": dry_run}
    watch = pipeline.Watch(db, alerts, Terminal()) if alerts.urls() and not dry_run else None
    try:
        with watch.single_run(sources) if watch else nullcontext():
            print_summary(launch("run", arguments, prefect, dask))
    except InputError as error:
        if dry_run:  # a command that a refusal suggests must store no more than this one would
            error.add_flags("--dry-run")
        raise

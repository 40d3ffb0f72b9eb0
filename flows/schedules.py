"""The two deployments: a frequent ingest, and the nightly evaluation and report."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from prefect import serve as serve_deployments
from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.schedules import Cron, Interval
from prefect.types.entrypoint import EntrypointType

from pipeline import STDIN, InputError, ReadOptions, RunSettings, ScheduleSettings, is_address

from .evaluation import nightly
from .rating import run


def deployments(
    store: Path,
    sources: Sequence[str],
    options: ReadOptions,
    settings: RunSettings,
    schedule: ScheduleSettings,
    dask: str | None = None,
) -> list[Any]:
    """Make the deployments, with absolute paths so that their runs can start in any folder."""
    store = store.resolve()
    if settings.params not in (None, "default"):
        settings = replace(settings, params=_absolute(str(settings.params)))
    report = (schedule.report or store.with_name("report.html")).resolve()
    common = {"store": str(store), "dask": dask}
    ingest = {
        "sources": [_absolute(source) for source in sources],
        "options": asdict(options),
        "settings": asdict(settings) | {"model": list(settings.model)},
        "allow_empty": True,
    }
    evaluation = {"report": str(report), "seed": settings.seed, "wait": settings.wait}
    return [
        _deployment(run, store, Interval(timedelta(seconds=schedule.every)), common | ingest),
        _deployment(nightly, store, _cron(schedule), common | evaluation),
    ]


def serve(served: Sequence[Any], every: float) -> None:
    """Run the deployments' flow runs until Ctrl-C or SIGTERM, then pause their schedules."""
    # Each flow run is `python -m ...`, which would import a `flows` or `pipeline` of the user's
    # from the current folder in place of ours.
    root = Path(__file__).resolve().parents[1]
    if (root / "pyproject.toml").exists():  # a checkout, which may not be installed
        others = os.environ.get("PYTHONPATH", "").split(os.pathsep)
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(root), *others]))
    with tempfile.TemporaryDirectory(prefix="ogive-") as empty, contextlib.chdir(empty):
        poll = min(every / 2, 10)
        serve_deployments(
            *served, print_starting_message=False, query_seconds=poll, prefetch_seconds=poll
        )


def _deployment(flow: Any, store: Path, schedule: Any, parameters: dict[str, Any]) -> Any:
    # Several stores may share a server, and a deployment's name allows few characters.
    stem = "".join(c if c.isascii() and c.isalnum() else "-" for c in store.stem)
    # A run that is due while the last is still going is dropped, so that none pile up.
    one_at_a_time = ConcurrencyLimitConfig(
        limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW, grace_period_seconds=60
    )
    return flow.to_deployment(
        f"{stem}-{hashlib.sha256(os.fsencode(store)).hexdigest()[:6]}",
        schedule=schedule,
        parameters=parameters,
        concurrency_limit=one_at_a_time,
        entrypoint_type=EntrypointType.MODULE_PATH,
        tags=["ogive"],
    )


def _cron(schedule: ScheduleSettings) -> Any:
    try:
        return Cron(schedule.cron, timezone=schedule.cron_timezone)
    except ValueError as error:
        fix = 'Give five fields, such as "0 3 * * *" for 03:00 every day.'
        raise InputError(f"{schedule.cron!r} is not a cron line.", "--cron", fix) from error


def _absolute(source: str) -> str:
    if source == STDIN:
        raise InputError("it cannot be read on a schedule.", "standard input", "Name a folder.")
    return source if is_address(source) else str(Path(source).expanduser().absolute())

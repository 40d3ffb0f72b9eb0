"""The two deployments: a frequent ingest, and the nightly evaluation and report."""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from prefect import get_client
from prefect import serve as serve_deployments
from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
from prefect.schedules import Cron, Interval
from prefect.types.entrypoint import EntrypointType

from pipeline import InputError, ReadOptions, RunSettings, ScheduleSettings, Watch, report_beside

from .concealing import concealed
from .evaluation import nightly
from .paths import absolute, with_absolute_paths
from .rating import run
from .records import recover
from .supervising import NIGHTLY, Supervisor


def deployments(
    store: Path,
    sources: Sequence[str],
    options: ReadOptions,
    settings: RunSettings,
    schedule: ScheduleSettings,
    dask: str | None = None,
    title: str | None = None,
) -> list[Any]:
    """Make the deployments, with absolute paths so that their runs can start in any folder. With
    no sources there is only the nightly one."""
    store, settings = store.resolve(), with_absolute_paths(settings)
    report = (schedule.report or report_beside(store)).resolve()
    common = {"store": str(store), "dask": dask}
    ingest = {
        "sources": [concealed(absolute(source)) for source in sources],
        "options": asdict(options),
        "settings": asdict(settings) | {"model": list(settings.model)},
        "allow_empty": True,
    }
    evaluation = {"report": str(report), "seed": settings.seed, "wait": settings.wait}
    evaluation |= {"title": title, "site": schedule.site and str(schedule.site.resolve())}
    interval = Interval(timedelta(seconds=schedule.every))
    return [
        *[_deployment(run, store, interval, common | ingest)] * bool(sources),
        _deployment(nightly, store, _cron(schedule), common | evaluation),
    ]


def serve(served: Sequence[Any], every: float, store: Path, watch: Watch, *, prunes: bool) -> None:
    """Run the deployments' flow runs until Ctrl-C or SIGTERM, then pause their schedules. The
    caller holds the store's `serving_lock`."""
    since, ids = datetime.now(UTC), {}
    with get_client(sync_client=True) as client:
        for deployment in served:
            is_due = recover(client, f"{deployment.flow_name}/{deployment.name}")
            ids[deployment.flow_name] = deployment.apply()
            if is_due or (deployment.flow_name != NIGHTLY and store.exists()):
                client.create_flow_run_from_deployment(ids[deployment.flow_name])
    with Supervisor(store, ids, watch, since, prunes=prunes).running():
        _run_flows(served, every)


def _run_flows(served: Sequence[Any], every: float) -> None:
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

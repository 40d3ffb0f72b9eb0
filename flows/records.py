"""Ogive's own flow runs on a Prefect server: those that a dead `serve` left, and old ones."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import UUID

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import GlobalConcurrencyLimitUpdate
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun, State
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound
from prefect.states import Crashed

KEPT_FOR = timedelta(days=7)
_UNDER_WAY = ("PENDING", "RUNNING", "CANCELLING")


def recover(client: SyncPrefectClient, name: str) -> bool:
    """Clear up after a `serve` that died, and say whether it left a run undone.

    Prefect would count its runs as going on, and keep their deployment's only slot for ever. The
    caller must know that no other `serve` has this deployment.
    """
    try:
        deployment = client.read_deployment_by_name(name)
    except ObjectNotFound:
        return False
    undone = False
    for run in _all(client, _of(deployment.id, *_UNDER_WAY)):
        crashed: State[Any] = Crashed(message="`ogive serve` was stopped during this run.")
        client.set_flow_run_state(run.id, crashed, force=True)
        undone = True
    overdue = {"expected_start_time": {"before_": datetime.now(UTC)}}
    for run in _all(client, _of(deployment.id, "SCHEDULED") | overdue):
        client.delete_flow_run(run.id)
        undone = True
    if limit := deployment.global_concurrency_limit:
        freed = GlobalConcurrencyLimitUpdate(active_slots=0)
        client.update_global_concurrency_limit(limit.name, freed)
    return undone


def last_ended(client: SyncPrefectClient, deployment: UUID, since: datetime) -> FlowRun | None:
    """Give the latest run that was due after `since`, and has completed, failed or crashed."""
    wanted = _of(deployment, "COMPLETED", "FAILED", "CRASHED")
    wanted["expected_start_time"] = {"after_": since}
    found = client.read_flow_runs(
        flow_run_filter=FlowRunFilter(**wanted),
        sort=FlowRunSort.EXPECTED_START_TIME_DESC,
        limit=1,
    )
    return found[0] if found else None


def prune(client: SyncPrefectClient, most: int = 200) -> int:
    """Delete some of the old runs that `serve` made, with their logs, and count them. Any others
    are left, since the server keeps its records where the user's own flows do."""
    old = {
        "tags": {"all_": ["ogive"]},
        "expected_start_time": {"before_": datetime.now(UTC) - KEPT_FOR},
        "state": {"type": {"not_any_": _UNDER_WAY}},
    }
    runs = client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(old), limit=most)
    for run in runs:
        with suppress(ObjectNotFound):
            client.delete_flow_run(run.id)
    return len(runs)


def _of(deployment: UUID, *states: str) -> dict[str, Any]:
    return {"deployment_id": {"any_": [deployment]}, "state": {"type": {"any_": states}}}


def _all(client: SyncPrefectClient, wanted: dict[str, Any]) -> Iterator[FlowRun]:
    """Give runs, page after page, to a caller that makes each one stop matching."""
    while runs := client.read_flow_runs(flow_run_filter=FlowRunFilter(**wanted)):
        yield from runs

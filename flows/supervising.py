"""What `serve` does beside running flows: it hears how each ended, and prunes the old ones.

This is done from outside the flows, so that a run that is killed is heard of too.
"""

import contextvars
import threading
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.objects import FlowRun

from pipeline import Watch, in_words, nightly_summary, report_beside

from .records import last_ended, prune

NIGHTLY = "ogive-nightly"
_LOOK_SECONDS, _PRUNE_SECONDS = 3.0, 3600.0
_FAILED_LOOKS = 5  # in a row, before the server counts as down
_SERVER = "the Prefect server"


class Supervisor:
    """`deployments` are by the name of their flow. Only runs that are due after `since` count."""

    def __init__(
        self,
        store: Path,
        deployments: Mapping[str, UUID],
        watch: Watch,
        since: datetime,
        *,
        prunes: bool,
    ) -> None:
        self._store, self._deployments, self._watch, self._since = store, deployments, watch, since
        self._next_prune = 0.0 if prunes else float("inf")
        self._heard: dict[str, UUID] = {}

    @contextmanager
    def running(self) -> Iterator[None]:
        stop = threading.Event()
        with_settings = contextvars.copy_context().run
        thread = threading.Thread(
            target=with_settings, args=(self._keep_looking, stop), daemon=True
        )
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join(_LOOK_SECONDS)

    def look(self, client: SyncPrefectClient) -> None:
        for flow, deployment in self._deployments.items():
            run = last_ended(client, deployment, self._since)
            if run and self._heard.get(flow) != run.id:
                self._hear(flow, run)
                self._heard[flow] = run.id
        if time.monotonic() >= self._next_prune and not prune(client):
            self._next_prune = time.monotonic() + _PRUNE_SECONDS

    def _hear(self, flow: str, run: FlowRun) -> None:
        if run.state and not run.state.is_completed():
            said = (run.state.message or "").removeprefix("Flow run encountered an exception: ")
            self._watch.failed(flow, f"the flow {flow} has {run.state.type.lower()}. {said}")
            return
        self._watch.succeeded(flow)
        if flow == NIGHTLY and self._store.exists():
            report = Path(run.parameters.get("report") or report_beside(self._store))
            if summary := nightly_summary(self._store, report):
                self._watch.summarise(str(run.id), summary)

    def _keep_looking(self, stop: threading.Event) -> None:
        failures = 0
        with get_client(sync_client=True) as client:
            while not stop.wait(_LOOK_SECONDS):
                try:
                    self.look(client)
                except Exception as error:
                    if (failures := failures + 1) >= _FAILED_LOOKS:
                        self._watch.failed(_SERVER, in_words(error, _SERVER))
                else:
                    failures = 0
                    self._watch.succeeded(_SERVER)

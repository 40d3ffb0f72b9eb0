"""What `serve` does to a real Prefect server's records, and who may call that server."""

import json
import os
import threading
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from prefect import flow, get_client
from prefect.states import Completed, Failed, Pending, Running, Scheduled

from flows import records, schedules
from flows.concealing import revealed
from flows.runner import PrefectRunner
from flows.supervising import Supervisor
from pipeline import AlertSettings, ReadOptions, RunSettings, ScheduleSettings, Task, Watch


@pytest.fixture
def client(prefect_server):
    with get_client(sync_client=True) as client:
        yield client


@pytest.fixture
def deployment(client, store, monkeypatch):
    """The ingest deployment, of an address with secrets, and with no runs but those of the test."""
    monkeypatch.setattr("os.environ", dict(os.environ))
    sources = ["https://ann:hush@127.0.0.1/a.csv?token=hush"]
    made, _ = schedules.deployments(
        store, sources, ReadOptions(), RunSettings(), ScheduleSettings()
    )
    made.paused = True
    found = client.read_deployment(made.apply())
    yield found
    client.delete_deployment(found.id)


def start(client, deployment):
    run = client.create_flow_run_from_deployment(deployment.id)
    if (state := client.set_flow_run_state(run.id, Pending()).state).is_pending():
        state = client.set_flow_run_state(run.id, Running()).state
    return run.id, state


def test_a_secret_is_no_parameter_and_still_reaches_the_flow(deployment):
    assert "hush" not in json.dumps(deployment.parameters)
    assert revealed(*deployment.parameters["sources"]).count("hush") == 2


def test_the_slot_of_a_dead_run_is_freed(client, deployment):
    name = f"ogive-run/{deployment.name}"
    assert not records.recover(client, name)
    dead, _ = start(client, deployment)
    assert start(client, deployment)[1].is_cancelled()
    assert records.recover(client, name)
    assert client.read_flow_run(dead).state.is_crashed()
    assert start(client, deployment)[1].is_running()


def test_only_old_runs_of_our_own_are_pruned(client, deployment):
    def made(days, ours):
        due = Scheduled(scheduled_time=datetime.now(UTC) - timedelta(days=days))
        run = (
            client.create_flow_run_from_deployment(deployment.id, state=due)
            if ours
            else client.create_flow_run(flow(lambda: None, name="theirs"), state=due)
        )
        client.set_flow_run_state(run.id, Completed(), force=True)
        return run.id

    old, *others = made(8, ours=True), made(6, ours=True), made(8, ours=False)
    assert records.prune(client) == 1
    left = {run.id for run in client.read_flow_runs()}
    assert old not in left
    assert set(others) <= left


def test_failed_flow_runs_are_told_once_until_one_completes(client, deployment, store, webhook):
    watch, since = Watch(store, AlertSettings(notify=(webhook.url,))), datetime.now(UTC)
    supervisor = Supervisor(store, {"ogive-run": deployment.id}, watch, since, prunes=False)
    for state, told in ((Failed, 1), (Failed, 1), (Completed, 1), (Failed, 2)):
        client.set_flow_run_state(start(client, deployment)[0], state(message="the disk is full"))
        supervisor.look(client)
        watch.check()
        assert len(webhook.messages) == told
    assert "ogive-run has failed. the disk is full" in webhook.messages[0]["message"]


def test_no_other_web_origin_may_call_the_server(prefect_server):
    def status(**headers):
        url = f"{prefect_server}/flow_runs/count"
        return httpx.post(url, headers=headers, trust_env=False).status_code

    assert status() == status(origin=prefect_server.removesuffix("/api")) == 200
    for origin in ("https://example.com", "http://127.0.0.1:1", "null"):
        assert status(origin=origin) == 403
    assert status(host="rebound.example.com") == 403


def test_jobs_run_side_by_side_as_in_a_direct_run(prefect_server, tmp_path, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 2)
    jobs = [Task("meet", threading.Barrier(2, timeout=60).wait, {})] * 2

    @flow
    def both():
        return PrefectRunner().spread(jobs, tmp_path, threads=True)

    assert sorted(both()) == [0, 1]

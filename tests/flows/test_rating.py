"""The flows, against a real Prefect server."""

import pytest
from prefect import get_client
from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId

from flows import rating, runner
from flows.api import await_records
from pipeline.errors import InputError, TransientError
from pipeline.jobs import run as run_job
from pipeline.options.settings import RunSettings
from tests.stores import LEAGUE, contents, environment, ogive, run, value, write

QUICK = RunSettings(params="default", settle=0, partition="year")


def task_runs(url, flow_run_id):
    await_records(url)
    with get_client(sync_client=True) as client:
        of_flow_run = FlowRunFilter(id=FlowRunFilterId(any_=[flow_run_id]))
        return {run.name: run for run in client.read_task_runs(flow_run_filter=of_flow_run)}


def test_the_flow_has_a_task_for_each_stage_and_first_partition_and_equals_the_direct_run(
    prefect_server, tmp_path, store, monkeypatch
):
    monkeypatch.setattr(runner, "MOST_PARTITION_TASKS", 1)
    rating.run(store, [str(LEAGUE)], settings=QUICK)
    run(direct := tmp_path / "direct.duckdb", LEAGUE, partition="year")
    assert contents(store) == contents(direct)

    flow_run_id = value(store, "SELECT prefect_run_id FROM runs")
    tasks = task_runs(prefect_server, flow_run_id)
    stages = {"lock", "locate", "ingest", "partition", "fit", "rate", "publish"}
    assert stages | {"cdn 2024"} <= set(tasks)
    assert "cdn 2025" not in tasks
    assert all(task.state.is_completed() for task in tasks.values())
    with get_client(sync_client=True) as client:
        artifacts = [a for a in client.read_artifacts() if str(a.flow_run_id) == flow_run_id]
    assert "3,000 new" in next(a.data for a in artifacts if a.key == "ogive-run")


def test_a_passing_fault_is_tried_again_and_bad_input_is_not(
    prefect_server, tmp_path, store, monkeypatch
):
    locate, calls = run_job.locate, []

    def flaky(sources, *others):
        calls.append(sources)
        if len(calls) == 1:
            raise TransientError("the network is down.")
        return locate(sources, *others)

    monkeypatch.setattr(run_job, "locate", flaky)
    path = write(tmp_path / "a.csv", [["2024-01-01", "ann", "bob", 1, 0]])
    assert rating.run(store, [str(path)], settings=QUICK).games == 1
    assert len(calls) == 2
    with pytest.raises(InputError, match="no such file"):
        rating.run(store, [str(tmp_path / "missing.csv")], settings=QUICK)
    assert len(calls) == 3


def test_the_command_is_a_flow_run_wherever_an_api_is_configured(prefect_server, tmp_path, store):
    env = environment(PREFECT_API_URL=prefect_server)
    path = write(tmp_path / "a.csv", [["2024-01-01", "ann", "bob", 1, 0]])
    done = ogive("run", path, "--params", "default", cwd=tmp_path, env=env)
    assert (done.returncode, done.stdout[:12]) == (0, "Rated 1 game")
    with get_client(sync_client=True) as client:
        flow_run = client.read_flow_run(value(store, "SELECT prefect_run_id FROM runs"))
    assert flow_run.state.is_completed()

    path.write_text("")
    failed = ogive("run", path, cwd=tmp_path, env=env)
    assert failed.returncode == 2
    assert "Traceback" not in failed.stderr

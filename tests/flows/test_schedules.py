"""`ogive serve`, against a real Prefect server."""

import signal
import subprocess

import httpx
from prefect import get_client

from tests.stores import OGIVE, environment, value, wait_for, write


def test_a_scheduled_run_takes_a_dropped_file_and_the_nightly_flow_writes_its_report(
    prefect_server, tmp_path, store
):
    """The folder has modules under our names, which no flow run may import."""
    (tmp_path / "flows").mkdir()
    for module in ("flows/__init__.py", "pipeline.py"):
        (tmp_path / module).write_text("raise SystemExit('the wrong module')")
    (tmp_path / "inbox").mkdir()
    flags = ["--every", "10", "--cron", "30 2 1 1 *", "--cron-timezone", "Europe/Paris"]
    flags += ["--port", "0", "--site", "public", "--title", "Our club"]
    command = [*OGIVE, "serve", "inbox", "--params", "default", *flags]
    env = environment(PREFECT_API_URL=prefect_server, OGIVE_TOKEN="a-token-for-a-test")
    with (
        subprocess.Popen(
            command, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True
        ) as serve,
        get_client(sync_client=True) as client,
    ):
        try:
            address = serve.stdout.readline().split()[-1]
            assert prefect_server.removesuffix("/api") in serve.stdout.readline()
            rows = [[f"2024-01-{day:02}", "ann", "bob", day % 3, 1] for day in range(1, 21)]
            write(tmp_path / "inbox" / "a.csv", rows)
            wait_for(store.exists, serve)
            flow_run = client.read_flow_run(value(store, "SELECT prefect_run_id FROM runs"))
            assert flow_run.auto_scheduled
            assert value(store, "SELECT count(*) FROM games") == 20

            game = {"teams": ["ann", "cat"], "scores": [2, 1]}
            token = {"Authorization": f"Bearer {env['OGIVE_TOKEN']}"}
            with httpx.Client(base_url=address, headers=token, timeout=240, trust_env=False) as web:
                web.post("api/games", json=game).raise_for_status()
                wait_for(lambda: web.get("api/players/ann").json()["games"] == 21, serve)
            wait_for(lambda: value(store, "SELECT count(*) FROM games") == 21, serve)

            deployments = client.read_deployments()
            assert [d.global_concurrency_limit.limit for d in deployments] == [1, 1]
            (nightly,) = (d for d in deployments if "report" in d.parameters)
            schedule = nightly.schedules[0].schedule
            assert (schedule.cron, schedule.timezone) == ("30 2 1 1 *", "Europe/Paris")
            client.create_flow_run_from_deployment(nightly.id)
            wait_for((tmp_path / "report.html").exists, serve)
            assert "ann" in (tmp_path / "report.html").read_text()
            wait_for((tmp_path / "public" / "index.html").exists, serve)
            assert "Our club" in (tmp_path / "public" / "index.html").read_text()
        finally:
            serve.send_signal(signal.SIGTERM)
            serve.communicate(timeout=90)
        assert serve.returncode == 0
        assert all(deployment.paused for deployment in client.read_deployments())

"""Follows the data engineer's guide, with real PostgreSQL and Prefect servers and a webhook."""

import re
import shlex
import subprocess

from prefect import get_client

from benchmarks.servers import PASSWORD
from pipeline import health_of
from tests.stores import OGIVE, ROOT, environment, value, wait_for

GUIDE = (ROOT / "docs" / "guides" / "data-engineer.md").read_text()


def test_from_a_table_to_a_schedule_a_report_and_an_alert(
    postgres, require_program, prefect_server, webhook, tmp_path, store
):
    require_program("psql", "psql is not installed; Debian has it as postgresql-client")
    postgres.execute("DROP TABLE IF EXISTS results")
    text = GUIDE.replace("postgresql://league@127.0.0.1:5432/club", postgres.address)
    text = text.replace("json://127.0.0.1:9000/alerts", webhook.url)
    *preparing, serving, adding, breaking, mending = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin" / "ogive").write_text(f'#!/bin/sh\nexec {shlex.join(OGIVE)} "$@"')
    (tmp_path / "bin" / "ogive").chmod(0o755)
    env = environment(PGPASSWORD=PASSWORD, DATABASE=postgres.address)
    env["PATH"] = f"{tmp_path / 'bin'}:{env['PATH']}"

    def shell(script):
        print(subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=env, text=True))

    def told(words):
        return [message for message in webhook.messages if words in message["title"]]

    for block in preparing:
        shell(block)
    assert value(store, "SELECT count(*) FROM games") == 300
    command = ["bash", "-ec", serving.replace("ogive serve", "exec ogive serve")]
    serving_env = env | {"PREFECT_API_URL": prefect_server}
    with (
        subprocess.Popen(command, cwd=tmp_path, env=serving_env) as serve,
        get_client(sync_client=True) as client,
    ):

        def nightly():
            return [d for d in client.read_deployments() if d.parameters["store"] == str(store)]

        try:
            wait_for(nightly, serve)
            client.create_flow_run_from_deployment(nightly()[0].id)
            shell(adding)
            wait_for(lambda: value(store, "SELECT count(*) FROM games") == 301, serve)
            shell(breaking)
            wait_for(lambda: told("failed"), serve)
            assert [problem.kind for problem in health_of(store).problems] == ["failed"]
            shell(mending)
            wait_for(lambda: told("summary") and not health_of(store).problems, serve)
        finally:
            serve.terminate()
            serve.wait(90)
            for deployment in nightly():
                client.delete_deployment(deployment.id)
    print(webhook.messages)
    assert serve.returncode == 0
    assert "otter" in (tmp_path / "report.html").read_text()
    assert ["has no table 'results'" in each["message"] for each in told("failed")] == [True]
    assert ["report.html" in each["message"] for each in told("summary")] == [True]

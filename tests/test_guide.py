"""Follows the data engineer's guide, with real PostgreSQL and Prefect servers and a webhook."""

from prefect import get_client

from benchmarks.servers import PASSWORD
from pipeline import health_of
from pipeline.sources.locate import shown_name
from tests.examples import BLOCK, Reader
from tests.stores import ROOT, environment, value, wait_for

GUIDE = ROOT / "docs" / "guides" / "data-engineer.md"


def test_from_a_table_to_a_schedule_a_report_and_an_alert(
    postgres, require_program, prefect_server, webhook, tmp_path, store
):
    require_program("psql", "psql is not installed; Debian has it as postgresql-client")
    postgres.execute("DROP TABLE IF EXISTS results")
    real = {
        "postgresql://league@127.0.0.1:5432/club": postgres.address,
        "postgresql://127.0.0.1:5432/club": shown_name(postgres.address),
        "json://127.0.0.1:9000/alerts": webhook.url,
    }
    env = environment(PGPASSWORD=PASSWORD, PGTZ="UTC")

    def told(words):
        return [message for message in webhook.messages if words in message["title"]]

    with get_client(sync_client=True) as api, Reader(GUIDE, tmp_path, env=env, real=real) as reader:
        *preparing, status, adding, breaking, mending = reader.steps
        serving, summary, failure = (
            block for block in BLOCK.finditer(reader.text) if block[1] in ("sh", "text")
        )

        def nightly():
            return [d for d in api.read_deployments() if d.parameters["store"] == str(store)]

        reader.follow(preparing)
        assert value(store, "SELECT count(*) FROM games") == 300
        exporting, command = serving[2].splitlines()
        reader.type(exporting)
        reader.callback(lambda: [api.delete_deployment(each.id) for each in nightly()])
        serve, _ = reader.start(command, PREFECT_API_URL=prefect_server)
        wait_for(nightly, serve)
        reader.follow([status, adding])
        wait_for(lambda: value(store, "SELECT count(*) FROM games") == 301, serve)
        api.create_flow_run_from_deployment(nightly()[0].id)
        wait_for(lambda: told("summary"), serve)
        reader.follow([breaking])
        wait_for(lambda: told("failed"), serve)
        assert [problem.kind for problem in health_of(store).problems] == ["failed"]
        reader.follow([mending])
        wait_for(lambda: not health_of(store).problems, serve)
        for block, words in ((summary, "summary"), (failure, "failed")):
            (message,) = told(words)
            reader.check(slice(*block.span(2)), f"{message['title']}\n{message['message']}")
    assert serve.returncode == 0
    assert "otter" in (tmp_path / "report.html").read_text()

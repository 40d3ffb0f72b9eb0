from tests.stores import LEAGUE, query, run


def test_the_nightly_flow_evaluates_and_leaves_a_report_and_an_artifact(prefect_server, store):
    from prefect.artifacts import Artifact

    from flows.evaluation import evaluate, nightly

    assert nightly(store) is None
    assert not store.exists()

    run(store, LEAGUE)
    state = nightly(str(store), return_state=True)
    written = state.result()
    assert f"<h1>{written.headline}</h1>" in store.with_name("report.html").read_text("utf-8")
    assert f"# {written.headline}" in Artifact.get("ogive-report").data
    flow_run = str(state.state_details.flow_run_id)
    assert query(store, "SELECT evaluation_id, prefect_run_id FROM evaluations") == [(1, flow_run)]

    assert evaluate(store, ["elo"]).id == 2
    assert "Evaluation 2" in Artifact.get("ogive-evaluation").data

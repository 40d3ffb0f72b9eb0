"""`ogive web` as a process of its own: killed, out of disk, and given generated requests."""

import os
import resource
import subprocess
import sys

import pytest

from benchmarks.service_kills import trial
from benchmarks.serving import TOKEN, web
from tests.services import club_games
from tests.stores import query, wait_for

CHECKS = (
    *("not_a_server_error", "status_code_conformance", "content_type_conformance"),
    *("response_schema_conformance", "negative_data_rejection", "ignored_auth"),
)


def test_no_acknowledged_game_is_lost_or_counted_twice(tmp_path):
    counts = trial(tmp_path, kills=4)
    assert counts["kills"] == 4 and counts["acknowledged"] >= 12
    assert [name for name in counts if name.startswith("fault")] == []


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can limit another process")
def test_when_nothing_can_be_written_a_post_is_refused_and_reads_go_on(store):
    *games, refused = club_games(5)
    with web(store) as server, server.client() as client:
        assert client.post("api/games", json=games).status_code == 201
        limits = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, limits[1]))
        refusal = client.post("api/games", json=refused)
        assert (refusal.status_code, refusal.headers["Retry-After"]) == (503, "5")
        assert client.get("healthz").status_code == 503
        assert sum(row["games"] for row in client.get("api/leaderboard").json()) == 11
        assert client.post("api/predict", json={"teams": games[0]["teams"]}).status_code == 200
        assert client.get("games").text.count('href="game?') == 4
        assert client.post("api/games", json=games[0]).status_code == 200

        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, limits)
        assert client.post("api/games", json=refused).status_code == 201
        wait_for(lambda: not server.metric("ogive_pending_games"), server.process, 120)
        wait_for(lambda: client.get("healthz").is_success, server.process)
    assert server.process.returncode == 0
    assert query(store, "SELECT game_id FROM games ORDER BY 1") == [(f"g{n}",) for n in range(5)]


def test_schemathesis_finds_no_fault_and_no_breach_of_the_schema(store, tmp_path):
    """OGIVE_EXAMPLES makes it search for longer, and also through the schema's boundary values."""
    pytest.importorskip("schemathesis")
    examples = os.environ.get("OGIVE_EXAMPLES")
    with web(store) as server, server.client() as client:
        client.post("api/games", json=club_games(8)).raise_for_status()
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.address}openapi.json"]
        command += ["--header", f"Authorization: Bearer {TOKEN}", "--request-timeout", "240"]
        command += ["--checks", ",".join(CHECKS), "--generation-deterministic", "--no-color"]
        command += ["--max-examples", examples or "10", "--suppress-health-check", "all"]
        command += ["--phases", "examples,fuzzing" + ",coverage" * bool(examples)]
        env = os.environ | {"no_proxy": "127.0.0.1"}
        done = subprocess.run(
            command, cwd=tmp_path, env=env, capture_output=True, text=True, check=False
        )
        print(done.stdout, done.stderr)
        assert done.returncode == 0
        wait_for(lambda: not server.metric("ogive_pending_games"), server.process)

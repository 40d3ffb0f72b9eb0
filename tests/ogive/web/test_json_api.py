import json
from urllib.parse import quote

import pytest

import ogive
from ogive.cli import main
from pipeline import LIMITS
from tests.services import HOSTILE, published, served, store_held
from tests.stores import query, value

DUEL = {"teams": ["Ann", "Bob"], "ranks": [1, 2]}


def printed(capsys, *arguments):
    with pytest.raises(SystemExit):
        main([*map(str, arguments), "--format", "json"])
    return json.loads(capsys.readouterr().out)


def test_a_game_is_posted_repeated_corrected_voided_and_restored(store):
    game = DUEL | {"game_id": "2024/1", "played_at": "2024-03-31T18:30:00+02:00"}
    with served(store) as client:
        assert client.get("api/leaderboard").json() == []
        assert client.post("api/predict", json={"teams": [1, 2], "new": True}).status_code == 200
        with store_held(store):
            first = client.post("api/games", json=game)
            table = client.get("api/leaderboard")
            assert client.get("api/players/ann").json()["recent_games"][0]["result"] == "win"
        ann, bob = first.json()["players"]
        assert (first.status_code, first.json()["played_at"]) == (201, "2024-03-31T16:30:00")
        assert ann["before"] == bob["before"] == 1100 and ann["change"] > bob["change"]
        assert table.headers["Ogive-Pending-Games"] == "1"
        assert [(row["player"], row["rating"]) for row in table.json()] == [
            *(("Ann", ann["after"]), ("Bob", bob["after"]))
        ]
        published(client.service)
        again = client.post("api/games", json=DUEL | {"game_id": "2024/1"})
        assert (again.status_code, again.json()) == (200, first.json() | {"status": "repeated"})

        corrected = client.post("api/games", json=game | {"ranks": [2, 1]})
        assert (corrected.status_code, corrected.json()["status"]) == (201, "corrected")
        published(client.service)
        assert client.get("api/leaderboard").json()[0]["player"] == "Bob"
        for _ in range(2):
            assert client.delete("api/games/2024/1").json()["status"] == "void"
        assert client.get("api/leaderboard").json() == []
        assert client.get("/").status_code == client.get("games").status_code == 200
        assert client.post("api/games", json=game).status_code == 409
        assert client.delete("api/voids/2024%2F1").json()["status"] == "restored"
        assert client.delete("api/games/none").status_code == 404

        assert client.post("api/games", json={"teams": HOSTILE, "scores": [1] * 8}).is_success
        for name in HOSTILE:
            address = "api/players/" + quote(name, safe="").replace(".", "%2E")
            assert client.get(address).json()["player"] == name
    assert {name for (name,) in query(store, "SELECT player FROM skills")} == {
        *HOSTILE,
        "Ann",
        "Bob",
    }


def test_answers_are_those_of_the_commands_and_of_python(club, capsys):
    store = club.service.store
    assert club.get("api/leaderboard").json() == printed(capsys, "leaderboard", "--db", store)
    past = printed(capsys, "leaderboard", "--db", store, "--as-of", "2024-01-05", "--top", 3)
    assert club.get("api/leaderboard?as_of=2024-01-05&top=3").json() == past
    assert club.get("api/players/ANN").json() == printed(capsys, "player", "Ann", "--db", store)

    asked = {"teams": [["Ann", "zed"], ["bob"], "Cat"], "home": 1, "new": ["zed"]}
    answer, expected = (
        club.post("api/predict", json=asked).json(),
        ogive.open(store).predict(**asked),
    )
    assert (answer["win"], answer["teams"]) == (
        list(expected.win),
        [["Ann", "zed"], ["Bob"], ["Cat"]],
    )
    asked = {"players": ["Ann", "Bob", "Cat", "Dan"], "apart": [["Ann", "Dan"]]}
    expected = ogive.open(store).balance(**asked)
    assert club.post("api/balance", json=asked).json()["teams"] == [*map(list, expected.teams)]

    healthy = {"status": "ok", "pending_games": 0, "problems": [], "warnings": []}
    assert club.get("healthz").json() == healthy
    metrics = club.get("metrics").text
    assert "ogive_games 12.0" in metrics
    assert 'ogive_requests_total{route="post_games",status="201"} 1.0' in metrics


@pytest.mark.parametrize(
    ("path", "body", "field"),
    [
        ("games", {"ranks": [1, 2]}, "teams"),
        ("games", {"teams": ["Ann", "Bob"]}, "ranks"),
        ("games", DUEL | {"teams": ["Ann", "ann"]}, "teams"),
        ("games", DUEL | {"teams": ["Ann", []]}, "teams"),
        ("games", DUEL | {"teams": ["Ann", "a\x00b"]}, "teams"),
        ("games", DUEL | {"teams": [[*range(600)], [*range(600, 1200)]]}, "teams"),
        ("games", DUEL | {"ranks": [1]}, "ranks"),
        ("games", DUEL | {"ranks": ["1", "2"]}, "ranks"),
        ("games", DUEL | {"scores": [1, float("nan")]}, "scores"),
        ("games", DUEL | {"scores": [1, 1e300]}, "scores"),
        ("games", DUEL | {"player_scores": {"Cat": 1}}, "player_scores"),
        ("games", DUEL | {"weights": {"Ann": 2}}, "weights"),
        ("games", DUEL | {"dnf": ["Cat"]}, "dnf"),
        ("games", DUEL | {"home": 2}, "home"),
        ("games", DUEL | {"played_at": "yesterday"}, "played_at"),
        ("games", DUEL | {"played_at": "2999-01-01"}, "played_at"),
        ("games", DUEL | {"played_at": "0001-01-01T00:00+09:00"}, "played_at"),
        ("games", DUEL | {"game_id": " "}, "game_id"),
        ("games", DUEL | {"mode": "\n"}, "mode"),
        ("games", DUEL | {"context": {"map": [1, 2, 3]}}, "context"),
        ("games", DUEL | {"winner": "Ann"}, "winner"),
        ("games", [DUEL, DUEL | {"ranks": [1]}], "[1].ranks"),
        ("games", [DUEL, DUEL | {"teams": 7}], "[1].teams"),
        ("games", [DUEL] * (LIMITS.games_in_post + 1), "body"),
        ("predict", {"teams": ["Ann", "Bobb"]}, "teams"),
        ("predict", {"teams": ["Ann", "Bob"], "mode": "blitz"}, "mode"),
        ("predict", {"teams": ["Ann", "Bob"], "pool": "other"}, "pool"),
        ("predict", {"teams": ["Ann", "Bob"], "model": "elo"}, "model"),
        ("predict", {"teams": [*range(LIMITS.players_in_forecast + 1)], "new": True}, "teams"),
        ("balance", {"players": ["Ann", "Bob"], "teams": 3}, "teams"),
        ("balance", {"players": ["Ann", "Bob"], "together": [["Ann", "Bob"]]}, "together"),
    ],
    ids=lambda given: given if isinstance(given, str) else "",
)
def test_bad_input_names_its_field_and_stores_nothing(club, path, body, field):
    refusal = club.post(f"api/{path}", content=json.dumps(body))
    assert (refusal.status_code, refusal.json()["field"]) == (422, field)
    assert club.service.pending == 0
    assert value(club.service.store, "SELECT count(*) FROM games") == 12


def test_other_refusals(club):
    assert club.post("api/games", content=b'{"teams": \xff').status_code == 400
    assert club.post("api/games", content=b"[" * 100_000).status_code == 400
    for body in (b" " * (LIMITS.body_bytes + 1), iter([b" " * 65_536] * 17)):
        assert club.post("api/games", content=body).status_code == 413
    assert "'Ann'" in club.get("api/players/Anne").json()["fix"]
    assert club.get("api/leaderboard?top=-1").json()["field"] == "top"
    assert club.get("api/leaderboard?as_of=soon").json()["field"] == "as_of"
    assert club.get("api/games").status_code == 405
    assert club.post("api/sql", json={"query": "FROM games"}).status_code == 404

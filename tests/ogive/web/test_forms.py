"""The site's forms, sent as a browser sends them."""

import re

from tests.services import published, served
from tests.stores import query


def opened(client):
    """Give the hidden fields of a new form for a result."""
    return dict(re.findall(r'name="(check|nonce)" value="(\w+)"', client.get("enter").text))


def test_results_are_checked_and_a_form_sent_twice_counts_once(store):
    with served(store) as client:
        client.post("api/games", json={"game_id": 0, "teams": ["Annabel", "Bob"], "ranks": [1, 2]})
        client.post("sign-in", data={"token": client.token})
        form = opened(client) | {"side1": "anabel", "side2": "BOB"}
        for change, words in (
            ({}, "I meant <b><bdi>Annabel"),
            ({"side1": "Bob"}, "is on two sides"),
            ({"score1": "3"}, "score is missing"),
            ({"score1": "3", "score2": "11"}, "do not fit the result"),
            ({"day": "2999-01-01", "is:anabel": "Annabel"}, "in the future"),
            ({"do": "add-side"}, "3rd"),
        ):
            assert words in client.post("enter", data=form | change).text
        assert client.service.view().game_count("default") == 1

        form |= {"is:anabel": "Annabel", "score1": "9,5", "score2": "11", "lower": "on"}
        first, second = (client.post("enter", data=form).headers["location"] for _ in range(2))
        assert first == second
        race = {"sides": 3, "side1": "Bob", "side2": "Cat", "side3": "Annabel", "level3": "on"}
        race |= {
            "is:Cat": "Cat",
            "new-mode": "race",
            "nonce": form["nonce"],
            "check": form["check"],
        }
        assert (
            "Bob</bdi> came first of 3"
            in client.post("enter", data=race, follow_redirects=True).text
        )
        published(client.service)
        assert "Cat" in client.get("/?mode=race&search=ca").text
        assert (
            "To come last" in client.get("predict?sides=3&side1=bob&side2=cat&side3=annabel").text
        )
        assert "Did you mean" in client.get("predict?side1=bobb&side2=cat").text
        assert "guest" in client.get("teams?teams=2&player=bob&player=zed").text
        for page in ("?page=2", "?pool=x", "?mode=x", "player?name=x", "game?id=x", "games?page=0"):
            assert client.get(f"/{page}").status_code == 404
    results = "SELECT player, rank, score FROM participants JOIN games USING (game_id)"
    assert query(store, f"{results} WHERE position > 0 ORDER BY position, rank, player") == [
        *(("Annabel", 1, 9.5), ("Bob", 2, 11)),
        *(("Bob", 1, None), ("Annabel", 2, None), ("Cat", 2, None)),
    ]

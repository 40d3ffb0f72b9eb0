"""Nested records give the games that they describe."""

import json
from datetime import datetime

import polars as pl
import pytest

DUEL = "ann+bob 10 > cat+dan 7"


@pytest.mark.parametrize(
    ("record", "game"),
    [
        (
            {
                "teams": [
                    {"players": ["ann", "bob"], "score": 10},
                    {"players": ["cat", "dan"], "score": 7},
                ]
            },
            DUEL,
        ),
        ({"teams": [["ann", "bob"], ["cat", "dan"]], "scores": [10, 7]}, DUEL),
        ({"teams": [["ann", "bob"], ["cat"]], "ranks": [2, 1]}, "cat > ann+bob"),
        ({"teams": [["ann"], ["cat"]], "winner": 0}, "ann > cat"),
        (
            {
                "teams": {"Ants": ["ann", "bob"], "Bees": ["cat", "dan"]},
                "scores": {"Bees": 7, "Ants": 10},
            },
            DUEL,
        ),
        (
            {
                "teams": {"red": ["ann", "bob"], "blue": ["cat", "dan"]},
                "score": {"red": 10, "blue": 7},
            },
            DUEL,
        ),
        (
            {
                "teams": [
                    {
                        "name": "x",
                        "members": [{"name": "ann", "score": 6}, {"name": "bob", "score": 4}],
                    },
                    {
                        "name": "y",
                        "members": [{"name": "cat", "score": 7}, {"name": "dan", "score": 0}],
                    },
                ]
            },
            DUEL,
        ),
        (
            {"teams": [{"name": "ann", "score": 3, "home": True}, {"name": "bob", "score": 1}]},
            "ann* 3 > bob 1",
        ),
        ({"players": [{"name": "ann", "rank": 2}, {"name": "bob", "rank": 1}]}, "bob > ann"),
        (
            {
                "name": "Cup",
                "results": [{"player": {"id": 7}, "place": 1}, {"player": {"id": 8}, "place": 2}],
            },
            "7 > 8",
        ),
        ({"players": ["ann", "bob", "cat"], "winner": "bob"}, "bob > ann = cat"),
        ({"players": ["ann", "bob", "cat"], "winners": ["bob", "cat"]}, "bob = cat > ann"),
        (
            {
                "players": ["ann", "bob", "cat", "dan"],
                "teams": [1, 1, 2, 2],
                "scores": [5, 5, 3, 4],
            },
            DUEL,
        ),
        ({"scores": {"ann": 3, "bob": 1}}, "ann 3 > bob 1"),
        ({"ranking": ["cat", "ann", "bob"]}, "cat > ann > bob"),
        ({"winners": ["ann", "bob"], "losers": ["cat"]}, "ann+bob > cat"),
        (
            {"home": {"name": "ann", "score": 3}, "away": {"name": "bob", "score": 1}},
            "ann* 3 > bob 1",
        ),
        ({"team1": "ann", "team2": "bob", "score": {"ht": [0, 1], "ft": [3, 1]}}, "ann 3 > bob 1"),
        (
            {
                "homeTeam": {"id": 1, "name": "ann"},
                "awayTeam": {"id": 2, "name": "bob"},
                "score": {"halfTime": {"home": 0, "away": 1}, "fullTime": {"home": 3, "away": 1}},
                "goals": [{"name": "x", "minute": 3}],
            },
            "ann* 3 > bob 1",
        ),
        (
            {
                "red": {"players": [{"name": "ann"}, {"name": "bob"}], "score": 10},
                "blue": {"players": [{"name": "cat"}, {"name": "dan"}], "score": 7},
            },
            DUEL,
        ),
        (
            {
                "home_team": {"home_team_id": 1, "home_team_name": "ann"},
                "away_team": {"away_team_id": 2, "away_team_name": "bob"},
                "homeScore": {"current": 3, "period1": 0},
                "awayScore": {"current": 1, "period1": 1},
            },
            "ann* 3 > bob 1",
        ),
        (
            {
                "competitors": [
                    {"id": 1, "homeAway": "home", "team": {"name": "ann"}, "score": 3},
                    {"id": 2, "homeAway": "away", "team": {"name": "bob"}, "score": 1},
                ]
            },
            "ann* 3 > bob 1",
        ),
    ],
)
def test_nested_game(load, record, game):
    records = [{"id": f"g{day}", "date": f"2024-01-0{day}", **record} for day in (1, 2)]
    for text in (json.dumps(records, indent=1), "\n".join(map(json.dumps, records))):
        result = load(text)
        assert (result.games, result.column("game_id")) == ([game] * 2, ["g1", "g2"])
        assert result.times == ["2024-01-01", "2024-01-02"]
    assert load(json.dumps(record)).games == [game]


def test_games_are_found_in_a_response(load):
    game = {"teams": {"home": {"name": "ann"}, "away": {"name": "bob"}}, "winner": "bob"}
    assert load(json.dumps({"errors": [], "response": [game]})).games == ["bob > ann*"]


def test_nested_columns(load, tmp_path):
    teams = [{"players": ["ann", "bob"], "score": 10}, {"players": ["cat", "dan"], "score": 7}]
    assert load(pl.DataFrame([{"at": datetime(2024, 1, 2), "teams": teams}])).games == [DUEL]
    sides = {"red": [["ann", "bob"]], "blue": [["cat", "dan"]], "red_score": 10, "blue_score": 7}
    pl.DataFrame(sides).write_parquet(tmp_path / "sides")
    assert load(tmp_path / "sides").games == [DUEL]


def test_json_rejects_have_their_lines(load):
    good, bad = '{"winner": "a", "loser": "b"}', '{"winner": "a", "loser": "a"}'
    by_line = load("\n".join([good, "", '{"winner": ', good, bad, "7"]), max_rejects=1)
    assert [line for line, _ in by_line.reasons] == [3, 5, 6]
    assert by_line.rejects["raw"][1] == bad
    wrapped = load(f'{{\n"games": [\n{good},\n\n{bad}\n]}}', max_rejects=1)
    assert wrapped.reasons == [(5, '"a" appears twice in the game')]


def test_a_field_that_appears_late_is_used(load):
    game = {"home": "a", "away": "b", "result": "H"}
    text = "\n".join(map(json.dumps, [*[game] * 20_001, game | {"neutral": True}]))
    assert load(text, check=False).table["home"].sum() == 20_001


@pytest.mark.parametrize("member", [str, lambda name: {"player": name, "role": "top"}])
def test_lists_of_those_who_won_and_lost(load, member):
    games = [
        {"win": list(map(member, w)), "lose": list(map(member, lo))}
        for w, lo in [("ab", "cd"), ("ca", "db")]
    ]
    assert load(json.dumps(games)).games == ["a+b > c+d", "a+c > b+d"]

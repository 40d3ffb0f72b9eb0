"""Databases and documents with several tables, which refer to each other by id."""

import json
import sqlite3
from contextlib import closing

import pytest

PEOPLE = """
    CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT, wins INT, created_at TEXT);
    INSERT INTO people VALUES (1, 'ann', 9, '2001-01-01'), (2, 'bob', 0, NULL), (3, 'cat', 4, NULL);
    CREATE TABLE venues (id INTEGER PRIMARY KEY, name TEXT);
    INSERT INTO venues VALUES (1, 'hall'), (2, 'pub'), (3, 'yard');
"""
GAMES, DAYS = ["ann 3 > bob 1", "cat 2 > bob 0"], ["2024-01-01", "2024-01-02"]


@pytest.fixture
def database(tmp_path):
    def database(script):
        with closing(sqlite3.connect(tmp_path / "club.db")) as connection:
            connection.executescript(script)
        return tmp_path / "club.db"

    return database


@pytest.mark.parametrize(
    "script",
    [
        """CREATE TABLE "the ""duels" (day, a REFERENCES people, b REFERENCES people,
            score_a, score_b);
        INSERT INTO "the ""duels" VALUES ('2024-01-01', 1, 2, 3, 1),
            ('2024-01-02', 2, 3, 0, 2.0)""",
        """CREATE TABLE log (played_at, venue_id, winner_id, loser_id, winner_score, loser_score);
        INSERT INTO log VALUES ('2024-01-01', 1, 1, 2, 3, 1), ('2024-01-02', 2, 3, 2, 2, 0)""",
        """CREATE TABLE matches (id, date, venue_id);
        CREATE TABLE entries (id, match_id, user_id, points);
        INSERT INTO matches VALUES (8, '2024-01-01', 1), (9, '2024-01-02', 1);
        INSERT INTO entries VALUES (1, 8, 1, 3), (2, 8, 2, 1), (3, 9, 2, 0), (4, 9, 3, 2)""",
    ],
    ids=["declared", "by name", "a row for each player"],
)
def test_sqlite_ids_become_names(load, database, script):
    path = database(PEOPLE + script)
    before = path.read_bytes()
    result = load(path)
    assert (result.games, result.times) == (GAMES, DAYS)
    assert (path.read_bytes(), len(list(path.parent.glob("club.db*")))) == (before, 1)


def test_a_table_or_a_view_can_be_chosen(load, refusal, database):
    path = database(
        """CREATE TABLE spring (winner, loser); CREATE TABLE autumn (winner, loser);
        INSERT INTO spring VALUES ('a', 'b'), ('a', 'c'); INSERT INTO autumn VALUES ('c', 'a');
        CREATE VIEW whole AS SELECT * FROM spring UNION ALL SELECT * FROM autumn"""
    )
    assert '"spring" (not "autumn": choose with --table)' in load(path).description
    assert load(path, table="Autumn").games == ["c > a"]
    assert len(load(path, table="whole").games) == 3
    assert '"spring", "autumn"' in refusal(path, table="winter")


def test_games_that_are_still_in_the_write_ahead_log_are_read(load, tmp_path):
    with closing(sqlite3.connect(tmp_path / "live.db")) as writer:
        writer.executescript(
            "PRAGMA journal_mode = WAL; CREATE TABLE g (winner, loser);"
            "INSERT INTO g VALUES ('a', 'b')"
        )
        assert load(tmp_path / "live.db").games == ["a > b"]


def test_namesakes_keep_their_ids(load, database):
    path = database(
        """CREATE TABLE players (id, name);
        INSERT INTO players VALUES (1, 'Al'), (2, 'al'), (3, 'Bo');
        CREATE TABLE games (winners, losers); INSERT INTO games VALUES ('1,3', '2')"""
    )
    assert load(path).games == ["Al (1)+Bo > al (2)"]
    assert load(path, player_table="none").games == ["1+3 > 2"]


NAMES = {"1": "ann", "2": "bob", "3": "cat"}
LISTED = [{"id": int(key), "name": name, "points": 9 - int(key)} for key, name in NAMES.items()]
PLACES = [{"id": n, "name": f"room {n}"} for n in (1, 2, 3)]
WIDE = [
    {"date": DAYS[0], "placeId": 1, "homeId": 1, "awayId": 2, "homeScore": 3, "awayScore": 1},
    {"date": DAYS[1], "placeId": 2, "homeId": 2, "awayId": 3, "homeScore": 0, "awayScore": 2},
]
NESTED = [
    {
        "date": day,
        "gameId": 1,
        "scores": [{"playerId": a, "points": x}, {"playerId": b, "points": y}],
    }
    for day, a, x, b, y in [(DAYS[0], 1, 3, 2, 1), (DAYS[1], 2, 0, 3, 2)]
]


@pytest.mark.parametrize(
    "document",
    [
        {"players": LISTED, "places": PLACES, "matches": WIDE},
        {"version": 2, "data": {"duels": WIDE, "members": LISTED}},
        {"players": NAMES, "history": WIDE},
        {"users": {key: {"username": name} for key, name in NAMES.items()}, "games": WIDE},
        {"games": [{"id": 1, "name": "Tiles"}], "players": LISTED, "sessions": NESTED},
    ],
)
def test_json_ids_become_names(load, document):
    result = load(json.dumps(document, indent=1))
    assert ([game.replace("*", "") for game in result.games], result.times) == (GAMES, DAYS)


def test_a_doubtful_table_of_names_is_asked_for(load):
    document = json.dumps(
        {"north": LISTED, "south": PLACES, "matches": [{"winner": 1, "loser": 2}]}
    )
    assert "--player-table" in load(document).warnings[0]
    assert load(document, player_table="north").games == ["ann > bob"]


@pytest.mark.parametrize("key", ["person_id", "uid"])
def test_a_first_field_that_tells_names_apart_is_their_id(load, database, key):
    script = f"""
        CREATE TABLE people ({key}, full_name);
        INSERT INTO people VALUES (1, 'ann'), (2, 'bob'), (3, 'cat');
        CREATE TABLE log (winner_id, loser_id, winner_score, loser_score);
        INSERT INTO log VALUES (1, 2, 3, 1), (3, 2, 2, 0)"""
    assert load(database(script)).games == GAMES

"""Tables and queries, in a real PostgreSQL and in SQLite, against stores made from files."""

import sqlite3
import sys
from contextlib import closing
from typing import NamedTuple

import pytest

from benchmarks.servers import PASSWORD
from pipeline import LiveWriter, ReadOptions, RunSettings
from pipeline.errors import InputError, TransientError
from pipeline.sources.database import rows, source
from tests.stores import SIDES, Heard, contents, query, run, value, write

HEADER = ("game_id", *SIDES)
TABLE = """
    DROP TABLE IF EXISTS results;
    CREATE TABLE results (
        game_id integer PRIMARY KEY, date date, home_team text, away_team text,
        home_score numeric, away_score integer, revision integer
    )
"""
BY_REVISION = {"table": "results", "cursor": "revision"}


class Db(NamedTuple):
    address: str
    execute: object

    def insert(self, games, table="results"):
        self.execute(f"INSERT INTO {table} VALUES {', '.join(map(str, map(tuple, games)))}")


@pytest.fixture(params=["postgresql", "sqlite"])
def db(request, tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "RECENT_ROWS", 4)
    if request.param == "postgresql":
        server = request.getfixturevalue("postgres")
        server.execute(TABLE)
        yield Db(server.with_password, server.execute)
        return
    with closing(sqlite3.connect(tmp_path / "app.db", isolation_level=None)) as application:
        application.executescript(f"PRAGMA journal_mode = wal; {TABLE}")
        yield Db(str(tmp_path / "app.db"), application.executescript)


def game(number, home_score=1, revision=None):
    players = ("ann", "bob", "cat", "dan")
    sides = [players[number % 4], players[(number + 1) % 4]]
    return [number, f"2024-01-{number:02}", *sides, home_score, 2, revision or number]


def assert_holds(store, games, header=HEADER):
    path = write(store.with_name("clean.csv"), [g[: len(header)] for g in games], header)
    (clean := store.with_name("clean.duckdb")).unlink(missing_ok=True)
    run(clean, path)
    assert contents(store) == contents(clean)


def counts(summary):
    return summary.added, summary.corrected, summary.withdrawn


@pytest.fixture
def rows_read(monkeypatch):
    """How many rows each query has fetched."""
    spool, sizes = rows.Rows.spool, []
    monkeypatch.setattr(rows.Rows, "spool", lambda *a: sizes.append(spool(*a)) or sizes[-1])
    return sizes


def test_new_late_updated_and_deleted_rows_all_arrive(db, store, rows_read):
    games = {number: game(number) for number in range(1, 21) if number not in (3, 19)}
    db.insert(games.values())
    assert run(store, db.address, options=BY_REVISION).added == 18
    assert run(store, db.address, options=BY_REVISION).run_id is None

    db.insert([games.setdefault(number, game(number)) for number in (19, 21)])
    assert counts(run(store, db.address, options=BY_REVISION)) == (2, 0, 0)
    assert rows_read == [18, 6]  # the four recent rows, and these two

    db.insert([games.setdefault(3, game(3))])  # far behind the cursor
    db.execute("UPDATE results SET home_score = 5 WHERE game_id = 2")  # which did not move it
    db.execute("DELETE FROM results WHERE game_id IN (7, 21)")
    games[2], heard = game(2, 5), Heard()
    assert counts(run(store, db.address, options=BY_REVISION, heard=heard)) == (1, 1, 0)
    assert "--on-change sync" in heard.warnings[0]

    assert counts(run(store, db.address, options=BY_REVISION, on_change="sync")) == (0, 0, 2)
    db.execute("DELETE FROM results WHERE game_id = 20")
    assert counts(run(store, db.address, options=BY_REVISION, on_change="sync")) == (0, 0, 1)
    assert_holds(store, [games[number] for number in games if number not in (7, 20, 21)])
    assert PASSWORD.encode() not in store.read_bytes()


def test_a_game_counts_once_its_rows_are_all_there_and_until_they_are_spoilt(db, store, rows_read):
    db.execute(
        "DROP TABLE IF EXISTS seats; "
        "CREATE TABLE seats (game_id text, date date, player text, rank integer, serial integer)"
    )
    players = ("ann", "bob", "cat")
    seats = [
        [f"g{n // 3}", f"2024-01-{n // 3 + 1:02}", players[(n + n // 3) % 3], n % 3 + 1, n]
        for n in range(30)
    ]
    options = {"query": "SELECT * FROM seats -- all of them", "cursor": "serial"}
    for part, games, rejects in ((seats[:22], 7, 1), (seats[22:23], 8, 0), (seats[23:], 10, 0)):
        db.insert(part, "seats")
        assert run(store, db.address, options=options).games == games
        assert value(store, "SELECT count(*) FROM rejects") == rejects
    assert max(rows_read[1:]) < 15
    db.execute("UPDATE seats SET player = 'ann', serial = serial + 100 WHERE game_id = 'g9'")
    assert counts(run(store, db.address, options=options)) == (0, 0, 1)
    assert_holds(store, seats[:27], ("game_id", "date", "player", "rank"))


@pytest.mark.parametrize("columns", ["game_id, ", "date, "], ids=["no dates", "no ids"])
def test_games_with_no_dates_or_no_ids_keep_the_order_of_the_cursor(db, store, columns):
    select = f"SELECT {columns}{', '.join(SIDES[1:])}, revision FROM results"
    options = {"query": select, "cursor": "revision"}
    for numbers in ([1, 2, 3, 4, 5, 6, 7, 9], [10, 11], [8, 12]):
        db.insert(game(number, number % 5) for number in numbers)
        assert run(store, db.address, options=options).added == len(numbers)
    games = [game(number, number % 5) for number in range(1, 13)]
    kept = slice(0, 1) if columns == "game_id, " else slice(1, 2)
    assert_holds(store, [g[kept] + g[2:] for g in games], HEADER[kept] + HEADER[2:])


def test_a_follower_waits_for_rows_and_takes_a_backlog_in_bounded_batches(db, store, monkeypatch):
    monkeypatch.setattr(source, "MOST_ROWS", 7)
    published, settings = [], RunSettings(params="default")
    writer = LiveWriter(
        store,
        [db.address],
        ReadOptions(**BY_REVISION),
        settings,
        every=1e-9,
        on_published=published.append,
    )
    for numbers in ([], [1], range(2, 20), [], []):
        if numbers:
            db.insert(game(number) for number in numbers)
        writer._feeds[0].due = 0
        writer.step(strict=True)
    assert [summary.added for summary in published] == [1, 8, 8, 2]
    writer.close()
    assert_holds(store, [game(number) for number in range(1, 20)])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"table": "result", "cursor": "revision"}, "Did you mean 'results'"),
        ({"table": "results", "cursor": "revison"}, "Did you mean 'revision'"),
        ({"cursor": "revision"}, "Give --table NAME"),
        ({"query": "SELECT nothing FROM results"}, "nothing"),
        ({"query": "DELETE FROM results RETURNING *"}, "syntax"),
        ({"query": "SELECT 1) t; DELETE FROM results; SELECT * FROM (SELECT 1"}, "--query"),
    ],
)
def test_a_wrong_setting_is_named_and_nothing_is_written(db, store, options, message):
    db.insert([game(1)])
    with pytest.raises(InputError, match=message):
        run(store, db.address, options=options)
    assert run(store, db.address, options=BY_REVISION).games == 1


def test_a_transaction_that_commits_late_and_the_types_of_postgresql(postgres, store, monkeypatch):
    postgres.execute(
        'CREATE SCHEMA "My Club"',
        """CREATE TABLE "My Club".games (
            id uuid PRIMARY KEY DEFAULT gen_random_uuid(), played_at timestamptz,
            winners text[], losers text[], notes jsonb, took interval,
            updated_at timestamptz DEFAULT now()
        )""",
    )
    insert = """INSERT INTO "My Club".games (played_at, winners, losers)
                VALUES ('2024-01-0{} 21:00+09', '{{ann,bob}}', '{{cat,dan}}')"""
    options = {"table": "My Club.games", "cursor": "updated_at"}
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    with postgres.connect(autocommit=False) as slow, slow.cursor() as cursor:
        cursor.execute(insert.format(1))
        postgres.execute(insert.format(2))
        assert run(store, postgres.address, options=options).games == 1
        slow.commit()
    assert run(store, postgres.with_password, options=options).added == 1
    games = query(store, "SELECT length(game_id), played_at::VARCHAR FROM games ORDER BY position")
    assert games == [(36, "2024-01-01 12:00:00"), (36, "2024-01-02 12:00:00")]
    assert value(store, "SELECT count(*) FROM skills") == 4
    assert value(store, "SELECT count(*) FROM sources") == 1


def test_postgresql_is_only_read_and_its_faults_are_told_apart(postgres, store):
    postgres.execute("CREATE SEQUENCE counter")
    with pytest.raises(InputError, match="read-only"):
        run(store, postgres.with_password, options={"query": "SELECT nextval('counter')"})
    with pytest.raises(InputError, match="authentication") as refused:
        run(store, postgres.address.replace("@", ":wrong-word@"), options=BY_REVISION)
    assert "wrong-word" not in str(refused.value)
    postgres.crash()
    try:
        with pytest.raises(TransientError, match="Check that the server runs"):
            run(store, postgres.with_password, options=BY_REVISION)
    finally:
        postgres.start()


@pytest.mark.parametrize(
    ("address", "module", "extra"),
    [
        ("postgresql://127.0.0.1:9/club", "adbc_driver_postgresql.dbapi", "postgres"),
        ("s3://club/results", "boto3", "s3"),
        ("kafka://127.0.0.1:9/results", "confluent_kafka", "kafka"),
    ],
)
def test_a_missing_driver_gives_the_command_that_installs_it(
    store, monkeypatch, address, module, extra
):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(InputError, match=rf'pip install "\.\[{extra}\]"'):
        run(store, address)


def test_a_sqlite_file_is_read_while_its_application_has_it_open(store, tmp_path):
    with closing(sqlite3.connect(tmp_path / "app.db", isolation_level=None)) as application:
        application.executescript(f"PRAGMA journal_mode = wal; {TABLE}")
        for number in (1, 2):
            Db("", application.executescript).insert([game(number)])
            assert run(store, tmp_path / "app.db", options={"table": "results"}).games == number

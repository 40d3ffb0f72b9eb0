"""Fixtures that come from a table, a bucket or a topic, and then are moved or get their results."""

import pytest

from tests.stores import SIDES, assert_as_clean, query, run, value, write

HEADER = ("game_id", *SIDES)
PLAYED = [(1, "2024-01-06", "ann", "bob", 2, 0), (2, "2024-01-06", "cat", "dan", 1, 3)]
LISTED = [(3, "2024-01-13", "bob", "cat", None, None), (4, "2024-01-13", "dan", "ann", None, None)]
RESULT, MOVED = (3, "2024-01-13", "bob", "cat", 0, 1), (4, "2024-01-20", "dan", "ann", None, None)
LAST = (4, "2024-01-20", "dan", "ann", 2, 2)


@pytest.fixture
def table(postgres):
    postgres.execute(
        "DROP TABLE IF EXISTS season",
        """CREATE TABLE season (game_id int PRIMARY KEY, date date, home_team text, away_team text,
                                home_score int, away_score int)""",
    )

    def put(rows):
        ids, values = (", ".join(map(str, each)) for each in ([row[0] for row in rows], rows))
        postgres.execute(
            f"DELETE FROM season WHERE game_id IN ({ids})",
            f"INSERT INTO season VALUES {values.replace('None', 'NULL')}",
        )

    return postgres.with_password, {"table": "season"}, put


@pytest.fixture
def bucket(minio, tmp_path):
    client, season = minio.client(), {}
    client.create_bucket(Bucket=(name := f"season{len(client.list_buckets()['Buckets'])}"))

    def put(rows):
        season.update({row[0]: row for row in rows})
        client.upload_file(str(write(tmp_path / "up.csv", season.values(), HEADER)), name, "a.csv")

    return f"s3://{name}/", {}, put


@pytest.fixture
def topic(kafka, tmp_path):
    def put(rows):
        kafka.send(tmp_path.name, [dict(zip(HEADER, row, strict=True)) for row in rows])

    return kafka.create(tmp_path.name, partitions=1), {}, put


def fixtures(store):
    assert value(store, "SELECT count(*) FROM _ogive.faults") == 0
    return query(store, "SELECT game_id, day(played_at) FROM fixture_predictions ORDER BY ALL")


@pytest.mark.parametrize("kind", ["table", "bucket", "topic"])
def test_a_fixture_is_forecast_and_moved_and_becomes_a_game(request, kind, store, tmp_path):
    address, options, put = request.getfixturevalue(kind)
    steps = [
        (PLAYED, 2, []),
        (LISTED, 2, [("3", 13), ("4", 13)]),
        ([RESULT, MOVED], 3, [("4", 20)]),
        ([LAST], 4, []),
    ]
    for rows, games, to_come in steps:
        put(rows)
        summary = run(store, address, options=options)
        assert (summary.games, summary.rejected, fixtures(store)) == (games, 0, to_come)
    clean = write(tmp_path / "clean.csv", [*PLAYED, RESULT, LAST], HEADER)
    assert_as_clean(store, clean)


def test_a_topic_may_start_with_its_fixtures_and_be_read_at_once(topic, store, tmp_path):
    address, _, put = topic
    put(LISTED)
    run(store, address)
    put([*PLAYED, RESULT, MOVED])
    for path in (store, tmp_path / "at-once.duckdb"):
        assert run(path, address).games == 3
        assert fixtures(path) == [("4", 20)]

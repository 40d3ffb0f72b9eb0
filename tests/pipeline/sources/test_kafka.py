"""Topics, in librdkafka's mock cluster."""

import json

import pytest

from pipeline.errors import InputError, TransientError
from pipeline.sources.kafka import primed, topic
from tests.stores import Heard, assert_as_clean, contents, query, run, value


def game(number, **changes):
    players = ["ann", "bob", "cat", "dan"]
    teams = [[players[number % 4]], [players[(number + 1) % 4]]]
    sent = {"game_id": f"g{number}", "played_at": f"2024-01-{number:02}", "teams": teams}
    return sent | {"ranks": [1, 2]} | changes


BAD = [
    b"not JSON",
    b"\xff\xfe",
    b"",
    b"[" * 100_000,
    [1, 2],
    {"heartbeat": 1},
    game(30, teams=[["ann"], ["ann"]]),
    game(2, played_at="last week"),  # which must not take the place of the sound g2
]


def test_bad_messages_are_set_aside_and_each_game_counts_once(kafka, store, tmp_path):
    address = kafka.create("results", partitions=2)
    assert not store.exists()
    batches = [
        [game(2)],
        BAD,
        [game(3), game(1), game(3)],
        [game(4, mode="blitz"), game(1, ranks=[2, 1])],
        [{"heartbeat": n} for n in range(100)],
    ]
    for number, batch in enumerate(batches):
        kafka.send("results", batch, partition=number // 4)
        run(store, address)
    assert run(store, address).run_id is None
    assert value(store, "SELECT count(*) FROM rejects") == len(BAD) + 100
    reason, raw = query(store, "SELECT reason, raw FROM rejects ORDER BY line")[0]
    assert (reason[:43], raw) == ("partition 0, offset 1: it is not valid JSON", "not JSON")

    final = [game(1, ranks=[2, 1]), game(2), game(3), game(4, mode="blitz")]
    (path := tmp_path / "final.jsonl").write_text("\n".join(map(json.dumps, final)))
    assert_as_clean(store, path)
    run(at_once := tmp_path / "at-once.duckdb", address)
    assert contents(at_once) == contents(store)


def test_a_game_with_no_id_or_time_takes_those_of_its_message(kafka, store):
    address = kafka.create("bare", partitions=2)
    for partition in (1, 0, 1):
        message = {"winner": "ann", "loser": "bob"}
        kafka.send("bare", [message], partition=partition, timestamp=86_400_000 * (1 + partition))
        assert run(store, address).added == 1
    assert query(store, "SELECT game_id, day(played_at) FROM games ORDER BY position") == [
        ("bare-0-0", 2),
        ("bare-1-0", 3),
        ("bare-1-1", 3),
    ]


def test_under_sync_a_tombstone_removes_its_game_and_pools_keep_their_own_ids(kafka, store):
    address = kafka.create("keyed", partitions=1)
    for message in (game(1, pool="men"), game(1, pool="women"), game(2, pool="men")):
        kafka.send("keyed", [message])
        assert run(store, address, on_change="sync").added == 1
    kafka.send("keyed", [None], key="g2")
    assert run(store, address, on_change="sync").withdrawn == 1
    assert query(store, "SELECT game_id, pool FROM games ORDER BY pool") == [
        ("g1", "men"),
        ("g1", "women"),
    ]


def test_a_topic_that_is_not_understood_is_read_from_its_start_once_it_is(kafka, store):
    address = kafka.create("odd", partitions=1)
    kafka.send("odd", [{"alpha": "ann", "beta": "bob"}])
    with pytest.raises(InputError, match="offset 0"):
        run(store, address, options={"strict": True})
    assert run(store, address, heard=(heard := Heard())).rejected == 1
    assert any("--columns" in warning for warning in heard.warnings)
    kafka.send("odd", [b"junk"])
    for winner, loser in (("alpha", "beta"), ("beta", "alpha")):
        run(store, address, options={"columns": {"winner": winner, "loser": loser}})
    assert query(store, "SELECT player, games FROM skills ORDER BY mean") == [
        ("ann", 1),
        ("bob", 1),
    ]
    assert value(store, "SELECT count(*) FROM rejects") == 1

    moved = kafka.create("moved", partitions=1)
    kafka.send("moved", [game(1)])
    assert run(store, moved, replaces=address).games == 1


@pytest.mark.parametrize("most_tried_again", [1000, 10])
def test_first_messages_that_are_no_games_are_set_aside_and_the_stream_goes_on(
    kafka, store, tmp_path, monkeypatch, most_tried_again
):
    monkeypatch.setattr(primed, "SAMPLE", most_tried_again)
    address = kafka.create(name := f"noisy{most_tried_again}", partitions=1)
    noise = [{"heartbeat": n, "host": "ann", "zone": "bob"} for n in range(30)]
    kafka.send(name, noise)
    assert run(store, address).rejected == 30
    assert run(store, address).run_id is None
    kafka.send(name, [*noise, game(1), game(2)])
    assert run(store, address).games == 2
    assert value(store, "SELECT count(*) FROM rejects") == 60
    run(at_once := tmp_path / "at-once.duckdb", address)
    assert contents(at_once) == contents(store)


def test_messages_that_expired_unread_are_told_of(kafka, store):
    address, heard = kafka.create("brief", partitions=1), Heard()
    kafka.send("brief", [game(1)])
    run(store, address)
    for _ in range(8):  # more than the mock cluster keeps
        kafka.send("brief", [b" " * 900_000])
    kafka.send("brief", [game(2)])
    assert run(store, address, heard=heard).added == 1
    assert "expired before they were read" in heard.warnings[0]


def test_a_broker_that_is_down_is_a_passing_fault(kafka, store, monkeypatch):
    monkeypatch.setattr(topic, "TIMEOUT_SECONDS", 0.3)
    kafka.crash()
    try:
        with pytest.raises(TransientError, match="brokers") as caught:
            run(store, f"kafka://ann:hush@{kafka.brokers}/results")
    finally:
        kafka.start()
    assert "hush" not in str(caught.value)

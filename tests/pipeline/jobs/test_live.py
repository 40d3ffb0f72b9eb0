"""The live writer, on files and on a stream in memory."""

import time
from dataclasses import replace

import polars as pl
import pytest

import pipeline
from pipeline import Delivery, LiveWriter, RunSettings, Stream
from pipeline.errors import InputError, TransientError
from pipeline.parsing import read_table
from pipeline.store.locks import writer_lock
from tests.stores import SIDES, Heard, assert_as_clean, value, wait_for, write

QUICK = RunSettings(params="default", settle=0)
HEADER = ("game_id", *SIDES)


def game(number, home_score=1):
    players = ("ann", "bob", "cat")
    sides = [players[number % 3], players[(number + 1) % 3]]
    return [f"g{number}", f"2024-01-{number:02}", *sides, home_score, 0]


class Listed(Stream):
    """A list that only grows, of games and of ids to withdraw."""

    name = shown = "<listed>"

    def __init__(self):
        self.records, self.is_down = [], False

    def has_news(self, cursor):
        if self.is_down:
            raise TransientError("it is down.", self.shown)
        return len(self.records) > int(cursor or 0)

    def read(self, options, scratch, cursor):
        new = self.records[int(cursor or 0) :]
        end = str(int(cursor or 0) + len(new))
        games = pl.DataFrame([r for r in new if isinstance(r, list)], HEADER, orient="row")
        withdrawn = [record for record in new if isinstance(record, str)]
        return Delivery(read_table(games, options), True, lambda: end, withdrawn)


def test_a_streams_late_corrected_repeated_and_withdrawn_games_end_as_a_clean_run(store, tmp_path):
    stream, published = Listed(), []
    with LiveWriter(store, [stream], settings=QUICK, on_published=published.append) as writer:
        assert writer.flush(60)
        assert not store.exists()
        for records in (
            [game(2), game(4), game(5)],
            [game(6), game(1)],
            [game(4, home_score=0), game(6), "g5"],
        ):
            stream.records += records
            assert writer.flush(240)
    counts = [(each.added, each.corrected, each.withdrawn) for each in published]
    assert counts == [(3, 0, 0), (2, 0, 0), (0, 1, 1)]
    assert value(store, "SELECT games FROM sources") == 4
    final = [game(1), game(2), game(4, home_score=0), game(6)]
    assert_as_clean(store, write(tmp_path / "final.csv", final, HEADER))


def test_a_source_that_is_down_holds_up_no_other_and_edits_go_on_beside(store, tmp_path):
    stream, heard, folder = Listed(), Heard(), tmp_path / "inbox"
    stream.records, stream.is_down = [game(3)], True
    write(folder / "a.csv", [game(1), game(2)], HEADER)
    with LiveWriter(store, [stream, folder], settings=QUICK, observer=heard) as writer:
        wait_for(store.exists)
        assert list(writer.errors) == ["<listed>"]
        assert not writer.flush(0.1)
        pipeline.edit(store, "void", pipeline.Void(["g1"]))
        (folder / "bad.csv").write_text("no,games\nin,here\n")
        write(folder / "b.csv", [game(4)], HEADER)
        stream.is_down = False
        wait_for(lambda: value(store, "SELECT count(*) FROM games") == 3)
        wait_for(lambda: value(store, "SELECT count(*) FROM rejects") == 1 and not writer.errors)
    assert sum("it is down" in warning for warning in heard.warnings) == 1
    assert sum("bad.csv" in warning for warning in heard.warnings) == 1


def test_a_look_that_finds_nothing_leaves_the_store_alone(store, tmp_path):
    folder = tmp_path / "inbox"
    for name in ("a.csv", "copy of a.csv"):
        write(folder / name, [game(1), game(2)], HEADER)
    writer = LiveWriter(store, [folder], settings=replace(QUICK, wait=0))
    writer.step()
    before = store.stat()
    with writer_lock(store, 0, print):  # which a run would fail to get
        for _ in range(2):
            time.sleep(0.3)
            writer.step()
    assert not writer.errors
    assert store.stat().st_mtime_ns == before.st_mtime_ns


def test_a_log_that_is_kept_open_is_read_up_to_its_last_whole_line(store, tmp_path):
    writer = LiveWriter(store, [path := tmp_path / "log.csv"], settings=QUICK)
    lines = [",".join(map(str, row)) + "\n" for row in (HEADER, game(1), game(2), game(3))]

    def games_after(log, text):
        log.write(text)
        log.flush()
        writer._feeds[0].due = 0
        writer.step()
        return value(store, "SELECT count(*) FROM games")

    with path.open("a") as log:
        assert games_after(log, lines[0] + lines[1] + lines[2][:-3]) == 1
        assert games_after(log, lines[2][-3:] + lines[3]) == 3
    with path.open("w") as rewritten:  # which is no log, and is left until it is closed
        assert games_after(rewritten, lines[0] + lines[2]) == 3
    assert value(store, "SELECT count(*) FROM runs") == 2


def test_bad_input_stops_only_a_strict_start(store, tmp_path):
    (path := tmp_path / "bad.csv").write_text("no,games\nin,here\n")
    with pytest.raises(InputError, match=r"bad\.csv"):
        LiveWriter(store, [path], settings=QUICK).run(strict=True)
    LiveWriter(store, [path], settings=QUICK).step()
    assert value(store, "SELECT count(*) FROM rejects") == 1

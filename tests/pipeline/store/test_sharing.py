"""A run beside readers, read-write clients and other runs."""

import os
import threading

import pytest

from pipeline.errors import InputError, TransientError
from pipeline.store.draft import open_draft
from tests.stores import Heard, query, run, value, write


@pytest.fixture
def more(tmp_path, store):
    """A second game, for a store that holds one."""
    run(store, write(tmp_path / "a.csv", [["2024-01-01", "ann", "bob", 1, 0]]))
    return write(tmp_path / "b.csv", [["2024-02-01", "ann", "cat", 1, 0]])


def test_a_reader_neither_blocks_a_run_nor_sees_half_of_it(store, more, client):
    with client(store, read_only=True) as ask:
        assert run(store, more, wait=0).games == 2
        assert ask("SELECT count(*), (SELECT count(*) FROM skills) FROM games") == "[(1, 2)]"
    assert value(store, "SELECT count(*) FROM games") == 2


def test_a_run_does_not_block_a_reader(store, more, client):
    with open_draft(store, "", 0, print) as draft, client(store, read_only=True) as ask:
        draft.db.connection.execute("DELETE FROM _ogive.positions")
        assert ask("SELECT count(*) FROM games") == "[(1,)]"


def test_a_client_with_the_store_open_read_write_is_named(store, more, client):
    with client(store, read_only=False) as ask:
        ask("CREATE TABLE mine AS SELECT 42")
        with pytest.raises(TransientError, match=rf"\(process {ask.pid}\) has the store open"):
            run(store, more, wait=0)
        assert ask("FROM mine") == "[(42,)]"


def test_a_stale_log_is_taken_in_and_never_meets_the_new_file(store, more, crashed_client):
    crashed_client(store, "CREATE TABLE mine AS SELECT 42; CREATE VIEW best AS FROM skills")
    run(store, more)
    assert not store.with_name(store.name + ".wal").exists()
    assert query(store, "SELECT *, (SELECT count(*) FROM best) FROM mine") == [(42, 3)]


def test_a_second_writer_leaves_with_a_message_or_waits(store, more):
    heard, told = Heard(), threading.Event()
    heard.note = lambda text: told.set()
    waiting = threading.Thread(target=run, args=(store, more), kwargs={"heard": heard})
    with open_draft(store, "", 0, print):
        with pytest.raises(TransientError, match=rf"another Ogive run \(process {os.getpid()}\)"):
            run(store, more, wait=0)
        waiting.start()
        assert told.wait(60)
    waiting.join()
    assert value(store, "SELECT count(*) FROM games") == 2


def test_a_link_to_the_store_and_its_permissions_survive(tmp_path, store, more):
    store.chmod(0o640)
    (link := tmp_path / "link.duckdb").symlink_to(store)
    run(link, more)
    assert link.is_symlink()
    assert (store.stat().st_mode & 0o777, value(store, "SELECT count(*) FROM games")) == (0o640, 2)


def test_a_file_that_is_no_store_is_left_alone(more):
    before = more.read_bytes()
    with pytest.raises(InputError, match="cannot be opened as a store"):
        run(more, more)
    assert more.read_bytes() == before


def test_a_users_table_under_one_of_our_names_is_left_alone(tmp_path, more, crashed_client):
    crashed_client(theirs := tmp_path / "theirs.duckdb", "CREATE TABLE games AS SELECT 42")
    with pytest.raises(InputError, match="a name that Ogive needs"):
        run(theirs, more)
    assert query(theirs, "FROM games") == [(42,)]

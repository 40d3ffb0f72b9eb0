"""After a failure at any moment the published store is whole, and the next run finishes the job."""

import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest

from benchmarks import kills
from pipeline.history import batches
from pipeline.rating import progress
from pipeline.runner import Runner
from tests.stores import LEAGUE, OGIVE, Heard, contents, environment, ogive, query, run, write

EARLY = [["2023-05-01", "otter", "heron", 1, 0]]


class Interrupted(Runner):
    """Stops as Ctrl-C would, at a stage or a partition, and lists the partitions that it rates."""

    def __init__(self, at=None):
        super().__init__(Heard())
        self.at, self.rated = at, []

    def stage(self, name, work, **options):
        if name == self.at:
            raise KeyboardInterrupt
        return work()

    def partition(self, name, work):
        self.rated.append(name)
        return self.stage(name, work)


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clean")
    run(folder / "clean.duckdb", write(folder / "early.csv", EARLY), LEAGUE)
    return contents(folder / "clean.duckdb")


@pytest.fixture
def before(tmp_path, store, monkeypatch):
    """The bytes of a store of one game, to which the league is to be added."""
    monkeypatch.setattr(batches, "BATCH_PARTICIPANTS", 300)
    monkeypatch.setattr(progress, "ROWS_BETWEEN_CHECKPOINTS", 1)
    run(store, write(tmp_path / "early.csv", EARLY))
    return store.read_bytes()


def leftovers(store):
    return list(store.parent.glob(f"{store.name}.*"))


@pytest.mark.parametrize("stage", ["ingest", "partition", "fit", "publish"])
def test_a_run_that_stops_before_a_stage_is_finished_by_the_next(store, before, clean, stage):
    with pytest.raises(KeyboardInterrupt):
        run(store, LEAGUE, runner=Interrupted(stage))
    assert store.read_bytes() == before
    assert run(store, LEAGUE).added == 3000
    assert contents(store) == clean
    assert query(store, "SELECT run_id, added FROM runs ORDER BY 1") == [(1, 1), (2, 3000)]
    assert not leftovers(store)


def test_a_backfill_resumes_from_its_last_finished_partition(store, before, clean):
    with pytest.raises(KeyboardInterrupt):
        run(store, LEAGUE, runner=Interrupted("cdn 2025-03"))
    run(store, LEAGUE, runner=(second := Interrupted()))
    assert second.rated[0] == "cdn 2025-03"
    assert contents(store) == clean


def test_a_run_that_was_called_off_never_takes_effect(tmp_path, store, before):
    with pytest.raises(KeyboardInterrupt):
        run(store, LEAGUE, runner=Interrupted("publish"))
    assert run(store, write(tmp_path / "b.csv", [["2023-06-01", "a", "b", 1, 0]])).games == 2
    assert not leftovers(store)


@pytest.mark.parametrize("room", [-0.5, 0.001])
def test_a_full_disk_is_named_and_loses_nothing(tmp_path, store, before, clean, room):
    def limit_files():
        most = int(len(before) * (1 + room))
        resource.setrlimit(resource.RLIMIT_FSIZE, (most, most))

    done = ogive("run", LEAGUE, "--params", "default", cwd=tmp_path, preexec_fn=limit_files)
    assert done.returncode == 1
    assert "the published one is unchanged" in done.stderr
    assert "Traceback" not in done.stderr
    assert store.read_bytes() == before
    run(store, LEAGUE)
    assert contents(store) == clean
    assert not leftovers(store)


def test_ctrl_c_ends_with_a_message(tmp_path, store, before):
    command = [*OGIVE, "run", "-"]
    pipes = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=tmp_path, env=environment(), **pipes) as process:
        while process.poll() is None and not list(tmp_path.glob("*.work/scratch/*/stdin")):
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 1
        assert process.stderr.read().startswith("Interrupted.")
    assert store.read_bytes() == before
    assert not leftovers(store)


def test_a_crash_between_the_two_renames_of_a_publication_keeps_a_clients_log(
    store, before, monkeypatch, crashed_client
):
    crashed_client(store, "CREATE TABLE mine AS SELECT 42 AS answer")
    replace = Path.replace

    def die_at_the_store(source, target):
        if target == store:
            raise KeyboardInterrupt
        return replace(source, target)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "replace", die_at_the_store)
        run(store, LEAGUE)
    run(store, store.with_name("early.csv"))
    assert query(store, "FROM mine") == [(42,)]


def test_kills_at_random_moments_lose_nothing(tmp_path):
    counts = kills.trial(tmp_path, kills=3)
    assert {name: n for name, n in counts.items() if name.startswith("fault") and n} == {}
    assert counts["kills"] == 3
    assert counts["queries"] > 0

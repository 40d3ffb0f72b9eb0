"""What is told, through apprise to a webhook on loopback, and what `ogive status` says."""

import io
import json
import random
import subprocess
import sys
from datetime import datetime, timedelta

import polars as pl
import pytest

from ogive.cli import main
from pipeline import AlertSettings, LiveWriter, RunSettings, Watch, health_of
from pipeline.health import findings, watch
from pipeline.jobs import run_log
from tests.stores import SIDES, environment, query, run, write

GAME = ["2024-01-01", "ann", "bob", 1, 0]


@pytest.fixture(autouse=True)
def at_once(monkeypatch):
    monkeypatch.setattr(watch, "_REST_AFTER_READING", 0)
    monkeypatch.setattr(watch, "_RESEND_SECONDS", 0)
    monkeypatch.setattr(watch, "_CHECK_SECONDS", 3600)  # the tests check by hand


@pytest.fixture
def command(store, capsys):
    def command(*words):
        with pytest.raises(SystemExit) as stopped:
            main([*map(str, words), "--db", str(store)])
        return stopped.value.code, "".join(capsys.readouterr())

    return command


def test_a_failing_run_is_told_once_each_time_that_it_starts_to_fail(command, webhook, tmp_path):
    flags = ["--notify", webhook.url, "--params", "default", "--settle", "0"]
    path = tmp_path / "a.csv"
    for is_good, told in ((False, 1), (False, 1), (True, 1), (False, 2)):
        write(path, [GAME]) if is_good else path.write_text("no,games\nin,here\n")
        assert command("run", path, *flags)[0] == (0 if is_good else 2)
        assert len(webhook.messages) == told
        status, said = command("status")
        assert (status, "a.csv" in said) == ((0, False) if is_good else (1, True))
    assert "a run has failed" in webhook.messages[0]["title"]
    assert "hush" not in "".join(file.read_text("latin-1") for file in tmp_path.iterdir())


def test_an_unreadable_file_is_told_once_it_can_be_and_pings_nobody(command, webhook, tmp_path):
    write(tmp_path / "inbox" / "a.csv", [GAME])
    (bad := tmp_path / "inbox" / "@everyone <!channel>.csv").write_text("no,games\nin,here\n")
    flags = ["run", tmp_path / "inbox", "--notify", webhook.url, "--params", "default"]
    webhook.status = 400
    assert "did not take a message" in command(*flags, "--settle", "0")[1]
    webhook.status, webhook.messages[:] = 200, []
    assert command(*flags)[0] == command(*flags)[0] == 0
    (text,) = (message["message"] for message in webhook.messages)
    assert "everyone" in text
    assert "@everyone" not in text
    assert "<!channel>" not in text
    status, said = command("status", "--format", "json")
    assert (status, [each["kind"] for each in json.loads(said)["problems"]]) == (1, ["unreadable"])
    bad.unlink()
    assert command("status")[0] == 0


def test_a_bad_address_is_refused_unshown_and_an_empty_batch_is_nothing_new(
    command, tmp_path, monkeypatch
):
    status, said = command("run", write(tmp_path / "a.csv", [GAME]), "--notify", "pigeon://hush")
    assert (status, "hush" in said, "--notify" in said) == (2, False, True)
    for slip in (["run", "--notfy=json://a/hush"], ["status", "json://a/hush"]):
        status, said = command(*slip)
        assert (status, "hush" in said) == (2, False)
    for rows, expected in (([], "Nothing new"), ([GAME], "1 new"), ([], "Nothing new")):
        batch = write(tmp_path / "batch", rows).read_bytes()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(batch)))
        status, said = command("run", "-", "--params", "default")
        assert (status, expected in said) == (0, True)


def test_only_the_source_that_has_gone_quiet_is_told_of(store, webhook, tmp_path, monkeypatch):
    sources = [tmp_path / "Zürich", tmp_path / "Zürich-old"]
    for folder in reversed(sources):
        run(store, write(folder / "a.csv", [[*GAME[:2], folder.name, 1, 0]]).parent)
    older, newer = (time for (time,) in query(store, "SELECT epoch(finished_at) FROM runs"))
    watching = Watch(store, AlertSettings(notify=(webhook.url,), quiet_after=600))
    with watching.running("serve", sources):
        watching.check()
        assert not webhook.messages
        monkeypatch.setattr(findings.time, "time", lambda: 600 + (older + newer) / 2)
        watching.check()
        watching.check()
    (message,) = webhook.messages
    assert "Zürich-old has had no new game for 10 minutes" in message["message"]
    assert message["message"].count("no new game") == 1
    assert not health_of(store).problems  # nothing is watching any more
    assert [problem.kind for problem in health_of(store, quiet_after=60).problems] == ["quiet"]


def test_a_watcher_that_was_killed_is_a_problem_until_it_is_started_again(store, tmp_path):
    script = f"""
import os, pathlib, pipeline
with pipeline.Watch(pathlib.Path({str(store)!r})).running("serve", [{str(tmp_path)!r}]):
    os.kill(os.getpid(), 9)
"""
    subprocess.run([sys.executable, "-c", script], env=environment(), check=False)
    assert [problem.kind for problem in health_of(store).problems] == ["stopped"]
    for expected in (True, False):
        with Watch(store).running("serve", [tmp_path]) as has_died:
            assert has_died == expected
            assert not health_of(store).problems


def test_a_source_is_quiet_after_twice_its_longest_gap_once_it_is_a_week_old():
    day = 86_400
    assert findings.Arrivals(0, 2 * day, 60).usual_silence() == 7 * day
    assert findings.Arrivals(0, 60 * day, 7 * day).usual_silence() == 14 * day
    assert findings.Arrivals(0, 60 * day, 60).usual_silence() == 3600


def test_a_followed_source_that_fails_is_told_until_it_works(store, webhook, tmp_path):
    watching, folder = Watch(store, AlertSettings(notify=(webhook.url,))), tmp_path / "inbox"
    writer = LiveWriter(store, [folder], settings=RunSettings(params="default"), watch=watching)
    for _ in range(2):
        writer._feeds[0].due = 0
        writer.step()
        watching.check()
    assert ["no such file or folder" in each["message"] for each in webhook.messages] == [True]
    folder.mkdir()
    writer._feeds[0].due = 0
    writer.step()
    assert not findings.read_journal(store).failures


def test_forecasts_are_clearly_worse_only_once_the_results_stop_following_them(store):
    draw = random.Random(0)

    def games(first, stop, strength):
        rows = []
        for number in range(first, stop):
            one, other = draw.sample(range(12), 2)
            wins = strength * (one - other) + draw.gauss(0, 1) > 0
            time = datetime(2024, 1, 1) + timedelta(hours=number)
            rows.append([time, f"p{one}", f"p{other}", int(wins), int(not wins)])
        return pl.DataFrame(rows, SIDES, orient="row")

    run(store, games(0, 2000, 0.4))
    assert not health_of(store).problems
    run(store, games(2000, 2100, 0))
    (problem,) = health_of(store).problems
    upsets = """
        SELECT avg(((p_win > p_loss) != (result = 'win'))::INTEGER) FROM pair_predictions
        WHERE position >= 2000
    """
    assert f"lost {query(store, upsets)[0][0]:.0%} of the time in the last 100" in problem.text


def test_old_runs_of_one_hour_become_one_row_with_their_sums(store, tmp_path, monkeypatch):
    monkeypatch.setattr(run_log, "KEPT_APART", 1)
    monkeypatch.setattr(run_log, "FOLDED_EVERY", 4)
    monkeypatch.setattr(run_log, "now", lambda: datetime(2026, 1, 1))
    for games in range(1, 5):
        rows = [[f"2024-01-0{day + 1}", *GAME[1:]] for day in range(games)]
        run(store, write(tmp_path / "a.csv", rows))
    assert query(store, "SELECT run_id, added, games FROM runs ORDER BY 1") == [
        (3, 3, 3),
        (4, 1, 4),
    ]

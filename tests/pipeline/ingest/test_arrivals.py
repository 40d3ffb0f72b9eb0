"""What a run makes of sources that it has, or has not, seen before."""

import io
import os
import threading
import time

import pytest

from pipeline.errors import InputError, TransientError
from pipeline.sources import files
from tests.stores import SIDES, Heard, contents, query, run, value, write

JANUARY = [["2024-01-05", "ann", "bob", 2, 1], ["2024-01-09", "bob", "cat", 0, 0]]
FEBRUARY = [["2024-02-02", "cat", "ann", 1, 3]]
WITH_IDS = ("game_id", *SIDES)


def test_the_same_input_twice_leaves_the_file_as_it_was(tmp_path, store):
    path = write(tmp_path / "a.csv", JANUARY)
    run(store, path)
    before = store.stat()
    os.utime(path)
    assert run(store, path, write(tmp_path / "copy.csv", JANUARY)).run_id is None
    assert (store.stat().st_ino, store.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def test_only_new_games_are_rated(tmp_path, store):
    run(store, write(tmp_path / "a.csv", JANUARY))
    summary = run(store, write(tmp_path / "a.csv", JANUARY + FEBRUARY))
    assert (summary.added, summary.rated, summary.games, summary.replayed_from) == (1, 1, 3, None)


def test_overlapping_exports_keep_a_rematch_and_double_nothing(tmp_path, store):
    run(store, write(tmp_path / "a.csv", JANUARY))
    summary = run(store, write(tmp_path / "b.csv", [JANUARY[1], JANUARY[1], *FEBRUARY]))
    assert (summary.added, summary.games) == (2, 4)


def test_a_corrected_result_leaves_no_trace_of_the_mistake(tmp_path, store):
    """atomflunder/skillratings 2: a result was entered wrongly weeks ago."""
    right = [[number, *row] for number, row in enumerate(JANUARY + FEBRUARY)]
    run(clean := tmp_path / "clean.duckdb", write(tmp_path / "right.csv", right, WITH_IDS))
    run(store, write(tmp_path / "wrong.csv", [[*right[0][:4], 1, 2], *right[1:]], WITH_IDS))
    summary = run(store, write(tmp_path / "fix.csv", right[:1], WITH_IDS))
    assert (summary.added, summary.corrected, summary.replayed_from) == (0, 1, "2024-01")
    assert next(move.after > move.before for move in summary.moves if move.player == "ann")
    assert contents(store) == contents(clean)


def test_games_outlast_their_file(tmp_path, store):
    folder = tmp_path / "in"
    first = write(folder / "a.csv", JANUARY)
    run(store, folder)
    first.unlink()
    assert run(store, folder).games == 2
    write(folder / "b.csv", FEBRUARY)
    assert run(store, folder).games == 3


def test_a_file_that_is_overwritten_with_later_games_loses_none(tmp_path, store):
    heard = Heard()
    run(store, write(tmp_path / "today.csv", JANUARY))
    assert run(store, write(tmp_path / "today.csv", FEBRUARY), heard=heard).games == 3
    assert "the 2 earlier games still count" in heard.warnings[0]


def test_an_undated_file_that_is_moved_and_then_grows_is_one_source(tmp_path, store):
    rows, header = [["ann", "bob"], ["ann", "bob"], ["cat", "ann"]], ("winner", "loser")
    run(store, old := write(tmp_path / "old.csv", rows[:2], header))
    run(store, new := old.rename(tmp_path / "new.csv"))
    assert run(store, write(new, rows, header)).games == 3
    run(clean := tmp_path / "clean.duckdb", new)
    assert contents(store) == contents(clean)


def test_folders_and_patterns_pass_over_what_is_not_results(tmp_path, store):
    write(tmp_path / "in" / "2024" / "a.csv", JANUARY)
    for name in (".b.csv", "~$b.csv", "b.csv.part", "notes.md"):
        write(tmp_path / "in" / name, FEBRUARY)
    assert run(store, tmp_path / "in").games == 2
    assert run(tmp_path / "other.duckdb", f"{tmp_path}/in/**/a*.csv").games == 2


def test_standard_input_in_pieces_equals_the_whole_file(tmp_path, store, monkeypatch):
    rows = [["2024-01-05", "ann", "bob", goals, 1] for goals in range(4)]
    for piece in (rows[:2], rows[2:], rows[:2]):
        data = write(tmp_path / "piece.csv", piece).read_bytes()
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
        run(store, "-")
    run(clean := tmp_path / "clean.duckdb", write(tmp_path / "whole.csv", rows))
    assert contents(store) == contents(clean)


def test_a_bad_file_in_a_folder_holds_up_no_other_and_is_reported_once(tmp_path, store):
    heard, folder = Heard(), tmp_path / "in"
    write(folder / "good.csv", JANUARY)
    bad = write(folder / "bad.csv", [[1, 2]], ("height", "width"))
    assert run(store, folder, heard=heard).games == 2
    assert run(store, folder, heard=heard).run_id is None
    assert len(heard.warnings) == 1
    assert query(store, "SELECT source, line FROM rejects") == [(str(bad), None)]
    with pytest.raises(InputError, match=r"bad\.csv"):
        run(store, bad)
    write(bad, FEBRUARY)
    assert run(store, folder).games == 3
    assert value(store, "SELECT count(*) FROM rejects") == 0


def test_a_rejected_record_is_stored_with_its_line(tmp_path, store):
    rows = [*JANUARY, ["2024-01-10", "ann", "ANN", 1, 0], *FEBRUARY, *FEBRUARY]
    summary = run(store, write(tmp_path / "a.csv", rows))
    assert (summary.games, summary.rejected) == (4, 1)
    assert "1 set aside" in summary.lines()[0]
    assert query(store, "SELECT line, raw LIKE '%ANN%' FROM rejects") == [(4, True)]


def test_a_file_that_is_open_for_writing_is_left_for_later(tmp_path, store, monkeypatch):
    monkeypatch.setattr(files, "_PATIENCE", 0)
    folder = write(tmp_path / "in" / "a.csv", JANUARY).parent
    with write(folder / "b.csv", []).open("a") as file:
        print("2024-02-02,cat,ann,1,1", end="", file=file, flush=True)
        assert run(store, folder).games == 2
        with pytest.raises(TransientError, match=f"process {os.getpid()}"):
            run(store, folder / "b.csv")
        print("3", file=file)
    run(store, folder)
    assert value(store, "SELECT max(score) FROM participants") == 13


def test_a_file_that_is_still_growing_is_left_for_later(tmp_path, store):
    folder, stop = write(tmp_path / "in" / "a.csv", JANUARY).parent, threading.Event()
    growing = write(folder / "b.csv", FEBRUARY)

    def grow():
        while not stop.is_set():
            with growing.open("a") as file:
                print("2024-02-03,cat,ann,1,1", file=file)
            time.sleep(0.01)

    writer = threading.Thread(target=grow)
    writer.start()
    try:
        assert run(store, folder, settle=1).games == 2
    finally:
        stop.set()
        writer.join()


def test_names_that_differ_in_case_are_one_player_unless_asked(tmp_path, store):
    late = write(tmp_path / "late.csv", [["2024-03-01", "STRASSE", "bob", 1, 0]])
    run(store, late, write(tmp_path / "early.csv", [["2024-01-01", "Straße", "bob", 1, 0]]))
    players = "SELECT player, games FROM skills ORDER BY 1"
    assert query(store, players) == [("Straße", 2), ("bob", 2)]
    run(store, late, options={"case_sensitive": True})
    assert query(store, players) == [("STRASSE", 1), ("Straße", 1), ("bob", 2)]
    assert run(store, late).run_id is None


def test_reading_a_file_with_other_settings_replaces_its_games(tmp_path, store):
    path = write(tmp_path / "golf.csv", JANUARY)
    run(store, path)
    run(store, path, options={"lower_is_better": True})
    run(clean := tmp_path / "clean.duckdb", path, options={"lower_is_better": True})
    assert contents(store) == contents(clean)
    assert value(store, "SELECT rank FROM participants WHERE player = 'ann'") == 2


def test_files_that_each_number_their_games_from_1_get_a_warning_and_can_be_mended(tmp_path, store):
    heard, folder = Heard(), tmp_path / "in"
    for month in (1, 2):
        rows = [[day, f"2024-0{month}-0{day}", "ann", "bob", day, 3] for day in range(1, 7)]
        write(folder / f"{month}.csv", rows, WITH_IDS)
    assert run(store, folder, heard=heard).games == 6
    assert "6 games took the place of others" in heard.warnings[0]
    assert run(store, folder, options={"columns": {"game_id": ""}}).games == 12


def test_a_backup_in_the_folder_undoes_no_correction(tmp_path, store):
    rows, folder = [[number, *row] for number, row in enumerate(JANUARY)], tmp_path / "in"
    write(folder / "a.csv", rows, WITH_IDS)
    run(store, folder)
    write(folder / "backup.csv", rows, WITH_IDS)
    write(folder / "a.csv", [[*rows[0][:4], 9, 1], rows[1]], WITH_IDS)
    run(store, folder)
    assert run(store, folder).run_id is None
    assert value(store, "SELECT max(score) FROM participants") == 9

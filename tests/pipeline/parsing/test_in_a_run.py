"""What the reader finds reaches the person who runs it, and the store."""

import pytest

from ogive.cli import main
from tests.stores import Heard, query, run


def test_a_slip_is_pointed_out_once_against_the_regulars_in_the_store(tmp_path, store):
    (tmp_path / "old.csv").write_text("winner,loser\n" + "Margaret,Joan\n" * 6)
    (tmp_path / "new.csv").write_text("winner,loser\nMargret,JOAN\n")
    run(store, tmp_path / "old.csv")
    run(store, tmp_path / "new.csv", heard=(first := Heard()))
    assert '"Joan" and "JOAN"' in first.warnings[0]
    assert '"Margret" (line 2) and "Margaret"' in first.warnings[1]
    (tmp_path / "new.csv").write_text("winner,loser\nMargret,JOAN\nJoan,Margaret\n")
    run(store, tmp_path / "new.csv", heard=(second := Heard()))
    assert second.warnings == []


def test_equal_files_in_two_folders_are_two_sets_of_games(tmp_path, store):
    for folder in ("pool=a%2Fb", "pool=__HIVE_DEFAULT_PARTITION__"):
        (tmp_path / "all" / folder).mkdir(parents=True)
        (tmp_path / "all" / folder / "0.csv").write_text("winner,loser\nann,bob\n")
    run(store, tmp_path / "all")
    assert query(store, "SELECT pool FROM games ORDER BY 1") == [("a/b",), ("default",)]


def test_a_chess_game_is_the_same_with_or_without_notes(tmp_path, store):
    tags = '[Date "2024.03.01"]\n[Round "1"]\n[White "a"]\n[Black "b"]\n[Result "1-0"]\n\n'
    (tmp_path / "plain.pgn").write_text(f"{tags}1. e4 d5 2. exd5 1-0\n")
    (tmp_path / "noted.pgn").write_text(f"{tags}1.e4! {{best}} d5 (1... e5 2. f4)\n2.ed5+ $1 1-0\n")
    (tmp_path / "other.pgn").write_text(f"{tags}1. d4 d5 1-0\n")
    run(store, *sorted(tmp_path.glob("*.pgn")))
    assert query(store, "SELECT count(*) FROM games") == [(2,)]


def test_a_suggested_command_keeps_the_store_and_a_dry_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a.csv").write_text("date,winner,loser\n03/04/2024,ann,bob\n")
    with pytest.raises(SystemExit):
        main(["run", "a.csv", "--db", "my club.duckdb", "--dry-run", "--settle", "0"])
    wanted = "ogive run a.csv --dates day-first --db 'my club.duckdb' --dry-run"
    assert capsys.readouterr().err.splitlines()[-1] == wanted

"""Listing and forgetting sources, striking out a player, and trying any of it first."""

import json

import pytest

import ogive
from ogive.cli import main
from tests.stores import SIDES, assert_as_clean, contents, query, run, write

JANUARY = [[f"2024-01-0{day}", "ann", "bob", day, 2] for day in range(1, 5)]
FEBRUARY = [["2024-02-01", "cat", "ann", 3, 0], ["2024-02-02", "bob", "cat", 0, 1]]
RATINGS = "SELECT player, rating FROM leaderboard"


@pytest.fixture
def files(tmp_path, store, monkeypatch):
    monkeypatch.chdir(tmp_path)
    paths = write(tmp_path / "january.csv", JANUARY), write(tmp_path / "february.csv", FEBRUARY)
    run(store, *paths)
    return paths


@pytest.fixture
def command(capsys):
    def call(*words, status=0):
        with pytest.raises(SystemExit) as stopped:
            main(list(words))
        assert stopped.value.code == status
        return capsys.readouterr()

    return call


def test_a_forgotten_source_leaves_no_trace_and_can_be_read_again(store, files, command):
    before = contents(store)
    listed = json.loads(command("sources", "--format", "json").out)
    assert [(row["source"], row["games"]) for row in listed] == [
        (str(files[1]), 2),
        (str(files[0]), 4),
    ]
    assert command("forget", "january.csv").out.count("4 removed. The store holds 2 games.")
    assert_as_clean(store, files[1])
    assert ogive.open(store).sources["source"].to_list() == [str(files[1])]
    assert "no such source" in command("forget", "january.csv", status=2).err
    run(store, files[0])
    assert contents(store) == before


def test_a_game_that_another_source_has_outlasts_a_forgotten_one(tmp_path, store, files):
    run(store, other := write(tmp_path / "other.csv", [JANUARY[0], *FEBRUARY[:1]]))
    summary = ogive.open(store).forget(*files)
    assert (summary.added, summary.withdrawn, summary.games) == (0, 4, 2)
    assert_as_clean(store, other)


def test_forgetting_everything_and_a_misspelt_pool(tmp_path, store, files):
    ogive.open(store).forget(*files)
    assert not any(contents(store).values())
    run(store, files[0], options={"pool": "nroth"})
    run(store, files[0], options={"pool": "north"})
    assert query(store, "SELECT pool FROM models") == [("north",)]


def test_a_players_games_are_struck_out_and_brought_back(tmp_path, store, files, command):
    opened = ogive.open(store)
    opened.void(opened.games["game_id"][0])
    before = contents(store)
    assert command("void", "--player", "ANN").out.count("4 struck out. The store holds 1 game.")
    assert_as_clean(store, write(tmp_path / "rest.csv", FEBRUARY[1:]))
    assert opened.void(player="cat").games == 0
    assert opened.void(player="ann", undo=True).restored == 3  # but not the game against cat
    assert opened.void(player="cat", undo=True).restored == 2
    assert contents(store) == before
    assert "never struck out" in command("void", "--player", "cat", "--undo", status=2).err
    assert "Both games and a player" in command("void", "g1", "--player", "cat", status=2).err


def test_a_dry_run_names_the_games_and_the_moves_that_the_run_then_brings(store, files, command):
    write(files[0], [[*JANUARY[0][:3], 9, 2], *JANUARY[2:], ["2024-01-09", "dan", "bob", 1, 1]])
    stored, before = store.read_bytes(), dict(query(store, RATINGS))
    lines = command("run", "january.csv", "--dry-run", "--settle", "0").out.splitlines()
    summary = ogive.rate(files[0], db=store, dry_run=True, settle=0).summary
    assert store.read_bytes() == stored
    assert sorted(store.parent.glob("ogive.duckdb*")) == [store]
    assert lines[0] == "1 new, 1 corrected, 1 removed. The store would hold 6 games."
    assert [(game.change, game.result) for game in summary.changes] == [
        ("added", "bob 1, dan 1"),
        ("corrected", "ann 9, bob 2"),
        ("withdrawn", "ann 2, bob 2"),
    ]
    assert run(store, files[0]).moves == summary.moves
    after = dict(query(store, RATINGS))
    assert {move.player for move in summary.moves} >= {"ann", "bob"}
    for _, player, *points in summary.moves:
        assert points == pytest.approx([before[player], after[player]])
        assert any(f"{player}: {before[player]:.0f} to {after[player]:.0f}" in s for s in lines)


@pytest.mark.parametrize(
    "words",
    [("void", "--player", "cat"), ("merge", "cat", "kat"), ("forget", "february.csv"), ("fit",)],
)
def test_no_dry_run_stores_anything(store, files, command, words):
    stored = store.read_bytes()
    assert command(*words, "--dry-run").out.endswith("nothing was stored.\n")
    assert store.read_bytes() == stored


def test_a_dry_run_makes_no_store(tmp_path, store):
    path = write(tmp_path / "a.csv", JANUARY, SIDES)
    assert ogive.rate(path, db=store, dry_run=True, params="default", settle=0).summary.added == 4
    assert list(tmp_path.iterdir()) == [path]

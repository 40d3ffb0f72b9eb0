import pytest

import pipeline
from cdn_engine.rating.conversions import Imported
from pipeline import Merge, StartWith, Void
from pipeline.errors import InputError
from tests.stores import Heard, contents, query, run, value, write

ROWS = [
    ["2024-01-05", "ann", "bob", 2, 1],
    ["2024-01-05", "cat", "bob", 0, 0],
    ["2024-01-05", "cat", "bob", 0, 0],
    ["2024-02-02", "cat", "anne", 1, 3],
]


@pytest.fixture
def results(tmp_path, store):
    run(store, path := write(tmp_path / "results.csv", ROWS))
    return path


def ids(store):
    return [game_id for (game_id,) in query(store, "SELECT game_id FROM games ORDER BY position")]


def test_a_void_of_a_game_with_no_id_outlasts_edits_of_its_file(tmp_path, store, results):
    voided = ids(store)[2]
    pipeline.edit(store, "void", Void([voided]))
    earlier = ["2024-01-05", "dan", "eve", 1, 0]
    run(store, write(results, [earlier, *ROWS]))
    clean = tmp_path / "clean.duckdb"
    run(clean, write(tmp_path / "clean.csv", [earlier, *ROWS[:2], ROWS[3]]))
    assert contents(store) == contents(clean)
    assert pipeline.edit(store, "void", Void([voided], undo=True)).games == 5


def test_voiding_every_game_leaves_an_empty_store_that_can_be_filled_again(store, results):
    before, every = contents(store), ids(store)
    assert pipeline.edit(store, "void", Void(every)).games == 0
    assert not any(contents(store).values())
    pipeline.edit(store, "void", Void(every, undo=True))
    assert contents(store) == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (Void(["nothing"]), "no game that counts has this id"),
        (Void(["nothing"], undo=True), "it is not void"),
        (Void(["x"], pool="defualt"), "Did you mean 'default'"),
        (Merge("anm", "bob"), "Did you mean 'ann'"),
        (Merge("ann", "bob"), "also plays in the game 2024-01-05-001"),
        (Merge("ann", " ann"), "the same player already"),
        (Merge("ann", undo=True), "never merged"),
        (Merge("ann", "\udcff", pool="DEFAULT"), "not text in UTF-8"),
        (Void(["\udcff"]), "not text in UTF-8"),
        (
            StartWith([("ann", Imported(0, 1)), ("Ann", Imported(1, 1))]),
            "'ann' and 'Ann' are one player",
        ),
    ],
)
def test_an_edit_that_cannot_be_made_says_why_and_changes_nothing(store, results, change, message):
    before = store.read_bytes()
    with pytest.raises(InputError, match=message):
        pipeline.edit(store, "edit", change)
    assert store.read_bytes() == before


def test_merges_chain_and_rename(store, results):
    heard = Heard()
    pipeline.edit(store, "merge", Merge("anne", "ann", observer=heard))
    pipeline.edit(store, "merge", Merge("ann", "Ann Two", observer=heard))
    assert heard.notes == ["Renaming 'ann': nobody in the pool is called 'Ann Two'."]
    players = query(store, "SELECT player, games FROM skills ORDER BY 1")
    assert players == [("Ann Two", 2), ("bob", 3), ("cat", 3)]


def test_a_later_game_between_two_merged_names_is_set_aside(tmp_path, store, results):
    pipeline.edit(store, "merge", Merge("anne", "ann"))
    heard, clash = Heard(), write(tmp_path / "b.csv", [["2024-03-01", "ann", "anne", 1, 0]])
    assert run(store, clash, heard=heard).games == 4
    assert "1 game set aside" in heard.warnings[0]
    assert value(store, "SELECT line FROM rejects") == 2
    assert pipeline.edit(store, "merge", Merge("anne", undo=True)).games == 5


def test_starting_skills_shape_the_first_forecast_and_list_those_yet_to_play(store, results):
    first = "SELECT p_win FROM pair_predictions WHERE position = 0"
    before = value(store, first)
    pipeline.edit(
        store, "import", StartWith([("ANN", Imported(2.0, 0.3)), ("zed", Imported(-1.0, 0.5))])
    )
    assert value(store, first) > before
    (zed,) = query(store, "SELECT mean, games, last_played_at FROM skills WHERE player = 'zed'")
    assert zed == (pytest.approx(-1.0), 0, None)


def test_a_merge_can_mend_the_capitals_of_a_name(store, results):
    before, skills = contents(store), "SELECT player, mean FROM skills ORDER BY mean"
    expected = [("Bob" if name == "bob" else name, mean) for name, mean in query(store, skills)]
    pipeline.edit(store, "merge", Merge("bob", "Bob"))
    assert query(store, skills) == expected
    pipeline.edit(store, "merge", Merge("bob", undo=True))
    assert contents(store) == before

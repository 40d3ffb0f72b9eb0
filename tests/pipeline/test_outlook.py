"""`outlook` and `suggest`, from Python and from the command line."""

import json
import random
from itertools import permutations

import polars as pl
import pytest

import ogive
from ogive.cli import main
from tests.stores import run, write

NAMES = ["ann", "bob", "cat", "dan"]
LAST_SEASON = [("2023-05-01", a, b, 0, 1) for a, b in permutations(NAMES, 2)]
SO_FAR = [
    ("2023-09-02", "ann", "bob", 4, 0),
    ("2023-09-02", "cat", "dan", 1, 1),
    ("2023-09-05", "bob", "dan", "", ""),
    ("2023-09-09", "bob", "cat", 1, 0),
    ("2023-09-09", "dan", "ann", 2, 2),
]
COMING = [
    ("2023-09-16", "ann", "cat", "", ""),
    ("2023-09-16", "dan", "bob", "", ""),
    ("2023-09-23", "cat", "ann", "", ""),
]
pytestmark = pytest.mark.filterwarnings("ignore:Left out")


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    folder = tmp_path_factory.mktemp("outlook")
    run(folder / "s.duckdb", write(folder / "a.csv", LAST_SEASON + SO_FAR + COMING))
    return ogive.open(folder / "s.duckdb")


def column(table, name):
    return dict(table["player", name].rows())


def test_the_table_starts_from_the_season_and_adds_the_forecasts(store):
    with pytest.warns(UserWarning, match="1 game of the season with no result"):
        table = store.outlook(simulations=50_000)
    expected = {"ann": 4.0, "bob": 3.0, "cat": 1.0, "dan": 2.0}
    assert column(table, "points") == expected
    for a, b, win, draw, loss in store.fixture_predictions[:, 2:7].rows():
        expected[a] += 3 * win + draw
        expected[b] += 3 * loss + draw
    assert column(table, "expected_points") == pytest.approx(expected, abs=0.04)
    places = table.select(pl.col("^p_.*$")).to_numpy()
    assert [*places.sum(axis=0), *places.sum(axis=1)] == pytest.approx([1] * 8)


def test_the_user_states_the_season(store):
    table = store.outlook(points=(2, 1, 0), since="2023-01-01", until="2023-09-16", overdue=True)
    assert column(table, "points") == {"ann": 9, "bob": 8, "cat": 7, "dan": 8}
    assert column(table, "remaining") == {"ann": 1, "bob": 2, "cat": 1, "dan": 2}
    division = store.outlook(["BOB", "dan"])
    win, draw = store.fixture_predictions.filter(team_a="bob")["p_win", "p_draw"].row(0)
    assert column(division, "p_first")["bob"] == pytest.approx(win + draw, abs=0.02)


def test_score_difference_parts_those_who_are_level(store):
    table = store.outlook(["ann", "bob"], points="0,0,0", since="2023-09-01", until="2023-09-10")
    assert column(table, "p_first") == {"ann": 1, "bob": 0}


def test_a_seed_gives_the_same_figures(store):
    assert store.outlook(seed=1).equals(store.outlook(seed=1))
    assert not store.outlook(seed=1).equals(store.outlook(seed=2))


def test_a_knockout(store):
    final = column(store.outlook(bracket=["ann", "cat"], simulations=50_000), "p_first")
    forecast = store.predict(["ann", "cat"])
    assert final["ann"] == pytest.approx(forecast.win[0] / sum(forecast.win), abs=0.01)
    table = store.outlook(bracket=["ann", "bob", "cat", None], since="2023-09-01")
    assert table.columns[2:] == ["p_first", "p_place_2", "p_place_3"]
    assert column(table, "p_place_3") == {"ann": 0, "bob": 1, "cat": 0}


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"players": ["anne"]}, "Did you mean 'ann'"),
        ({"points": "3,1"}, "not three numbers"),
        ({"points": "3,nan,0"}, "cannot be used"),
        ({"simulations": 10**9}, "too much memory"),
        ({"until": "2023-09-10"}, "no fixtures"),
        ({"best_of": 3}, "for a knockout"),
        ({"bracket": NAMES[:3]}, "do not fill a bracket of 4"),
        ({"bracket": ["ann", "Ann"]}, "twice"),
        ({"bracket": NAMES, "best_of": 2}, "odd number"),
        ({"bracket": True}, "cannot be one round"),
    ],
)
def test_what_cannot_be_simulated_is_refused(store, asked, message):
    with pytest.raises(ogive.InputError, match=message):
        store.outlook(**asked)


def test_clubs_earn_points_in_fields(tmp_path):
    days = {"2024-01-06": "ABC", "2024-01-13": "BCD", "2024-01-20": "ACD"}
    rows = [
        (day, day, f"club {club}", f"{club}{n}", "" if day == "2024-01-20" else rank)
        for day, clubs in days.items()
        for rank, club in enumerate(clubs, 1)
        for n in (1, 2)
    ]
    sheet = write(tmp_path / "a.csv", rows, ("game_id", "date", "team", "player", "rank"))
    run(tmp_path / "s.duckdb", sheet)
    store = ogive.open(tmp_path / "s.duckdb")
    table = store.outlook(place_points=[10, 5])
    assert column(table, "points") == {"club A": 10, "club B": 15, "club C": 5, "club D": 0}
    assert table["expected_points"].sum() == pytest.approx(45)
    assert column(store.outlook(by="player"), "points")["B2"] == 3


def test_suggest_joins_groups_that_have_never_met(tmp_path):
    rng, groups = random.Random(0), (["a1", "a2", "a3"], ["b1", "b2", "b3"])
    rows = [("2019-01-01", "retired", "a1", 0, 1)]
    rows += [("2024-01-06", *sorted(rng.sample(groups[n % 2], 2)), n % 7, 1) for n in range(120)]
    run(tmp_path / "s.duckdb", write(tmp_path / "a.csv", rows))
    store = ogive.open(tmp_path / "s.duckdb")
    pairs = store.suggest()["player_a", "player_b"].rows()
    assert sorted(name for pair in pairs for name in pair) == [*groups[0], *groups[1]]
    assert pairs[0][0] in groups[0] and pairs[0][1] in groups[1]
    named = store.suggest(["A1", "a2", "new"], new="new", top=2).rows(named=True)
    assert [row["round"] for row in named] == [1, 2] and named[0]["player_b"] == "new"
    forecast = store.predict([named[0]["player_a"], "new"], new="new")
    assert named[0]["p_win"] == forecast.win[0]
    with pytest.raises(ogive.InputError, match="needs two players"):
        store.suggest(["a1"])


def test_the_commands_agree_with_python(store, capsys):
    def printed(*words):
        with pytest.raises(SystemExit) as stopped:
            main([*words, "--db", str(store.path)])
        assert stopped.value.code == 0
        return capsys.readouterr().out

    found = printed("outlook", "--points", "2,1,0", "--format", "json")
    assert json.loads(found) == store.outlook(points=[2, 1, 0]).to_dicts()
    found = printed("outlook", "--bracket", "ann", "bob", "vs", "cat", "dan", "--format", "json")
    assert json.loads(found) == store.outlook(bracket=[NAMES[:2], NAMES[2:]]).to_dicts()
    assert json.loads(printed("suggest", "--format", "json")) == store.suggest().to_dicts()
    assert "80% range" in printed("outlook")

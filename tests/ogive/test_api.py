import gc
import os
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import trueskill

import ogive
from tests.stores import wait_for, write

GAMES = {
    "game_id": ["1", "1", "2", "2", "3", "3"],
    "player": ["007", "bob", "bob", "cat", "cat", "007"],
    "score": [3, 1, 2, 2, 0, 4],
}


def skills_of(store):
    return {name: (mean, sd) for name, mean, sd in store.skills["player", "mean", "sd"].rows()}


def expected_skills(rater, **keywords):
    for first in (0, 2, 4):
        names, scores = GAMES["player"][first : first + 2], GAMES["score"][first : first + 2]
        rater.observe(names, player_scores=dict(zip(names, scores, strict=True)), **keywords)
    return {name: (skill.mean, skill.sd) for name, skill in rater.skills().items()}


@pytest.mark.parametrize("kind", [pl.DataFrame, pl.LazyFrame, pd.DataFrame, pa.table])
def test_any_table_is_rated_in_one_call(kind):
    store = ogive.rate(kind(GAMES), params="default")
    assert skills_of(store) == expected_skills(ogive.Rater(params={"joint": 1}))
    heights = {"games": 3, "participants": 6, "skill_history": 6, "pair_predictions": 3, "runs": 1}
    assert {name: getattr(store, name).height for name in heights} == heights
    assert store.metrics["games"].sum() == 3
    assert store.rejects.is_empty() and "reason" in store.rejects.columns


def test_settings_and_parameters_reach_the_run():
    table = pl.DataFrame(GAMES).rename({"player": "who"})
    store = ogive.rate(
        table, model="elo", params={"k": 0.5}, lower_is_better=True, columns={"player": "who"}
    )
    assert skills_of(store) == expected_skills(ogive.Rater("elo", {"k": 0.5}), lower_is_better=True)
    with pytest.raises(TypeError, match="no setting 'lower'"):
        ogive.rate(table, lower=True)
    with pytest.raises(ogive.InputError, match="no parameter 'k'"):
        ogive.rate(table, params={"k": 0.5})


def test_a_game_that_is_set_aside_is_warned_of():
    lonely = pl.DataFrame({"game_id": "4", "player": "bob", "score": 1})
    with pytest.warns(UserWarning, match="set aside"):
        store = ogive.rate(pl.concat([pl.DataFrame(GAMES), lonely]), params="default")
    assert store.rejects.height == 1


def test_a_temporary_store_goes_with_its_object_and_none_can_be_written_to():
    store = ogive.rate(pl.DataFrame(GAMES), params="default")
    assert store.sql("SELECT games FROM skills WHERE player = ?", ["007"]).item() == 2
    assert store.sql("SELECT ?, INTERVAL 36 HOUR", [1]).row(0) == (1, timedelta(hours=36))
    assert store.sql("SELECT 1 AS a, ? AS a", [2]).row(0, named=True) == {"a": 1, "a_1": 2}
    with pytest.raises(ogive.InputError, match="not a list"):
        store.sql("SELECT ?", "007")
    with pytest.raises(ogive.InputError, match="read-only"):
        store.sql("CREATE TABLE mine (x INTEGER)")
    path = store.path
    del store
    gc.collect()
    assert not path.parent.exists()
    with pytest.raises(ogive.InputError, match="no store here"):
        ogive.open(path)


def test_imported_ratings_are_where_players_start():
    store, rater = (
        ogive.rate(pl.DataFrame(GAMES), params="default"),
        ogive.Rater(params={"joint": 1}),
    )
    rater.set_rating("bob", "trueskill", 35, 2.5)
    rater.set_rating("idle", "trueskill", 20, 5)
    start = rater.skill("bob")
    expected = expected_skills(rater)
    for ratings in (
        {"bob": trueskill.Rating(35, 2.5), "idle": (20, 5)},
        pd.DataFrame({"Name": ["bob", "idle"], "rating": 0, "mu": [35, 20], "sigma": [2.5, 5]}),
    ):
        store.import_ratings(ratings, "trueskill")
        assert skills_of(store) == {name: pytest.approx(pair) for name, pair in expected.items()}
    assert store.player("idle").standing["games"] == 0
    first = store.player("bob").games.row(-1, named=True)
    assert first["rating"] - first["change"] == pytest.approx(
        1500 + 200 * (start.mean - 2 * start.sd)
    )
    store.import_ratings({}, "elo")
    assert skills_of(store) == expected_skills(ogive.Rater(params={"joint": 1}))


def test_ratings_can_come_before_the_first_game(tmp_path):
    store, rater, file = (
        ogive.Store(tmp_path / "new.duckdb"),
        ogive.Rater(params={"joint": 1}),
        tmp_path / "old.csv",
    )
    file.write_bytes("Name;Elo\nbob;1600,5\nRenée;1400\n".encode("cp1252"))
    with pytest.warns(UserWarning, match="far from a newcomer"):
        store.import_ratings(file, "trueskill")
    store.import_ratings(file, "elo")
    rater.set_rating("bob", "elo", 1600.5)
    rater.set_rating("Renée", "elo", 1400)
    assert store.predict(["bob", "Renée"]).win == rater.predict(["bob", "Renée"]).win
    ogive.rate(pl.DataFrame(GAMES), db=store.path)
    assert skills_of(store) == expected_skills(rater)


@pytest.mark.parametrize(
    ("ratings", "system", "message"),
    [
        ({"bob": "high"}, "elo", "not a number"),
        ({"bob": (25, 0)}, "trueskill", "positive number"),
        ({"bob": 1500}, "glicko", "no rating system"),
        (pl.DataFrame({"player": ["a", "a"], "elo": 1}), "elo", "line 2: 'a' is listed twice"),
        (pl.DataFrame({"player": ["a"], "points": 1}), "elo", "no column holds the rating"),
        ("absent.csv", "elo", "No such file"),
    ],
)
def test_bad_ratings_are_explained_before_the_store_is_touched(ratings, system, message):
    with pytest.raises(ogive.InputError, match=message):
        ogive.Store("absent.duckdb").import_ratings(ratings, system)


def test_it_is_light_and_works_beside_a_users_own_pipeline_and_flows(tmp_path):
    (tmp_path / "flows").mkdir()
    (tmp_path / "flows" / "__init__.py").write_text("raise SystemExit('flows was imported')")
    (tmp_path / "pipeline.py").write_text("MINE = True")
    script = f"""
import sys, ogive
assert not {{"numpy", "polars", "duckdb"}} & set(sys.modules)
import polars
store = ogive.rate(polars.DataFrame({GAMES}), params="default")
assert store.leaderboard()["player"][0] == "007" and store.predict(["007", "bob"]).win[0] > 0.5
assert "pipeline" not in sys.modules
import pipeline
assert pipeline.MINE and all(getattr(ogive, name) for name in ogive.__all__)
"""
    root = str(Path(ogive.__file__).parents[1])
    environment = os.environ | {"PYTHONPATH": root}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)


def test_follow_takes_games_until_its_block_ends(tmp_path):
    write(tmp_path / "inbox" / "a.csv", [["2024-01-01", "ann", "bob", 1, 0]])
    settings = {"model": "elo", "params": "default", "settle": 0}
    with ogive.follow(tmp_path / "inbox", db=tmp_path / "live.duckdb", **settings) as store:
        assert store.games.height == 1
        write(tmp_path / "inbox" / "b.csv", [["2024-01-02", "ann", "cat", 1, 0]])
        wait_for(lambda: store.games.height == 2)
    assert store.leaderboard()["player"][0] == "ann"

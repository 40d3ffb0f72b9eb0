"""Hindsight and `--static` in a store."""

import warnings

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import ogive
from benchmarks.context_league import league
from benchmarks.ratings.leagues import DESIGNS, simulate
from benchmarks.ratings.measures import bradley_terry
from pipeline import InputError
from tests.stores import LEAGUE, contents


def test_it_changes_nothing_else_and_says_when_it_is_out_of_date(tmp_path):
    games = pl.read_csv(LEAGUE)
    store = ogive.rate(games.head(600), db=tmp_path / "a.duckdb", params="default")
    with pytest.raises(InputError, match="ogive hindsight"):
        store.leaderboard(hindsight=True)
    before, rows = contents(store.path), store.hindsight()
    assert contents(store.path) == before
    keys = ["player", "game_id", "position"]
    assert rows.select(keys).equals(store.skill_history.select(keys))
    assert rows["up_to_date"].all()
    day = rows["played_at"][300]
    then = rows.filter(pl.col("played_at") <= day).group_by("player").agg(pl.last("mean"))
    table = store.leaderboard(hindsight=True, as_of=day)
    assert dict(table["player", "mean"].rows()) == dict(then.rows())
    curve = store.player("otter", hindsight=True).curve
    assert curve["mean"].equals(rows.filter(player="otter")["mean"])
    ogive.rate(games.slice(600, 2), db=store.path)
    with pytest.warns(UserWarning, match="out of date"):
        store.leaderboard(hindsight=True)
    assert store.hindsight().height == 602


def test_it_puts_divisions_right_without_joint_skills():
    wrong = []
    for seed in range(3):
        known = simulate(DESIGNS["two divisions"], seed)
        store = ogive.rate(known.table, joint=False)
        store.hindsight()
        tables = (
            store.leaderboard(hindsight=flag).sort("player")["mean"].to_numpy()
            for flag in (False, True)
        )
        truth = known.skills[::2, None] > known.skills[1::2]
        wrong.append([((mean[::2, None] > mean[1::2]) != truth).mean() for mean in tables])
    live, revised = np.mean(wrong, axis=0)
    assert revised < 0.15 < live


def test_own_scores_tell_fixed_partners_apart():
    random = np.random.default_rng(0)
    skill = np.tile([1.0, -1.0], 4)
    player = (
        2 * np.array([random.permutation(4)[:2] for _ in range(150)])[..., None] + [0, 1]
    ).ravel()
    rows = {
        "game_id": np.arange(600) // 4,
        "team": player // 2,
        "player": [f"p{n}" for n in player],
    }
    store = ogive.rate(
        pl.DataFrame(rows | {"score": random.normal(skill[player])}), params="default"
    )
    first = store.hindsight().group_by("player").agg(pl.first("mean")).sort("player")["mean"]
    assert (first[::2] - first[1::2]).min() > 1


@pytest.mark.parametrize("joint", [True, False])
def test_a_static_table_is_the_same_in_any_order_and_allows_for_context(joint):
    games = league(seed=4, games=1200, players=12).games.drop("date")
    settings = {"static": True, "joint": joint, "context": "handicap"}
    one, other = (ogive.rate(rows, **settings) for rows in (games, games.sort("white", "result")))
    assert_frame_equal(one.skills, other.skills, abs_tol=1e-6)
    assert one.leaderboard()["worst_place"].min() >= 1
    slope = one.effects.filter(kind="slope").row(0, named=True)
    # Only joint skills can tell a handicap from the weakness of those who get it.
    assert abs(slope["mean"] - 0.3) < 2 * slope["sd"] if joint else slope["mean"] > 0
    chance = one.sql("SELECT win_chance('player 1', 'player 2')").item()
    assert other.predict(["player 1", "player 2"]).win[0] == pytest.approx(chance)


def test_a_static_table_agrees_with_bradley_terry_also_after_an_update(tmp_path):
    known, db = simulate(DESIGNS["one pool"], 0), tmp_path / "a.duckdb"
    ogive.rate(known.table.head(5000), db=db, static=True)
    store = ogive.rate(known.table.slice(5000), db=db)
    means = store.skills.sort("player")["mean"]
    assert np.corrcoef(means, bradley_terry(known))[0, 1] > 0.997
    assert store.skills.equals(ogive.rate(known.table, static=True).skills)


def test_sorted_rows_get_a_hint_and_shuffled_ones_do_not():
    games = league(seed=4, games=600, players=12).games.select("white", "black", "result")
    for key in (["white", "black"], ["white"]):
        with pytest.warns(UserWarning, match="--static"):
            ogive.rate(games.sort(key), params="default")
    with warnings.catch_warnings(action="error"):
        ogive.rate(games, params="default")

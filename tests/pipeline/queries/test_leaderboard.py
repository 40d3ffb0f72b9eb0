from datetime import date, datetime

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import ogive


def row(board, player):
    return board.row(by_predicate=pl.col("player") == player, named=True)


def test_a_leader_who_stops_playing_grows_uncertain_and_can_be_hidden(independent):
    """philihp/openskill.js 242"""
    store = independent
    dates = ["2024-06-01", "2024-12-01", None, "2030-01-01"]
    anns = [row(store.leaderboard(as_of=day), "Ann") for day in dates]
    assert anns[0]["place"] == 1
    assert anns[-1]["mean"] == pytest.approx(anns[0]["mean"], abs=0.45)  # her form has faded
    uncertainties = [ann["uncertainty"] for ann in anns]
    assert uncertainties == sorted(set(uncertainties))
    assert set(store.leaderboard()["player"]) - set(
        store.leaderboard(active_days=100)["player"]
    ) == {"Ann"}


def test_the_past_is_shown_as_a_store_of_only_those_games_would_show_it(steady, results):
    store = steady
    earlier = results.filter(pl.col("played_at") <= datetime(2024, 7, 2, 12))
    assert earlier["played_at"].max().date() == date(2024, 7, 2)
    expected = ogive.rate(earlier, params={"form": 0.01}, joint=False).leaderboard()
    for as_of in (date(2024, 7, 2), "2024-07-02", "2024-07-02T14:00+02:00"):
        past = store.leaderboard(as_of=as_of)
        assert_frame_equal(past.drop("component"), expected.drop("component"), abs_tol=0.05)
    assert store.leaderboard(as_of="2024-07-02T11:59")["games"].sum() < expected["games"].sum()
    assert store.leaderboard(as_of="2000-01-01").schema == expected.schema


def test_the_rating_is_conservative_and_its_change_is_since_the_earlier_board(steady):
    store = steady
    now, before = store.leaderboard(days=60), store.leaderboard(as_of="2025-01-22T12:00")
    assert now["last_played_at"].max() == datetime(2025, 3, 23, 12)
    assert now["rating"].is_sorted(descending=True)
    for player in now.iter_rows(named=True):
        assert player["rating"] == pytest.approx(1500 + 200 * player["mean"] - 400 * player["sd"])
        gained = player["rating"] - row(before, player["player"])["rating"]
        assert player["change"] == pytest.approx(gained, abs=0.05)
    assert store.leaderboard(days=10_000)["change"].null_count() == len(now)


def test_a_mode_counts_its_own_games(store, results):
    counts = dict(results.filter(mode="blitz")["player"].value_counts().rows())
    assert dict(store.leaderboard(mode="BLITZ").select("player", "games").rows()) == counts
    busy = store.leaderboard(mode="blitz", min_games=17, top=3)
    assert busy["place"].to_list() == [1, 2, 3]
    assert busy["games"].min() >= 17 > min(counts.values())


def test_a_mode_ranks_by_skill_in_that_mode():
    orders = [("blitz", "ann", "bob"), ("rapid", "bob", "ann")] * 40
    rows = [
        {"game_id": str(n), "mode": mode, "player": name, "rank": rank}
        for n, (mode, *names) in enumerate(orders)
        for rank, name in enumerate(names, 1)
    ]
    store = ogive.rate(pl.DataFrame(rows), params="default")
    for mode, *names in orders[:2]:
        assert store.leaderboard(mode=mode)["player"].to_list() == names


def test_as_of_the_last_game_is_the_present_also_in_a_mode(store, season):
    present = store.leaderboard(mode="blitz")
    assert store.leaderboard(mode="blitz", as_of=season[-1]["played_at"]).equals(present)
    assert store.sql("FROM leaderboard(mode := 'blitz', top := 0)").equals(present)
    assert store.leaderboard(mode="blitz", top=present["place"].to_numpy()[1]).height == 2


def test_each_pool_has_its_own_places(two_pools):
    board = two_pools.leaderboard(top=1)
    assert board.select("pool", "place", "player").rows() == [
        ("north", 1, "Ann"),
        ("south", 1, "cat"),
    ]
    curve = two_pools.player("cat").curve["rating"]
    assert board["change"][1] == pytest.approx(curve[-1] - curve[-2])  # the last tenth of ten
    assert two_pools.leaderboard(pool="south")["player"].to_list() == ["cat", "Ann"]
    with pytest.raises(ogive.InputError, match="no dates"):
        two_pools.leaderboard(as_of="2024-01-01")


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ({"mode": "blits"}, "Did you mean 'blitz'"),
        ({"model": "trueskill"}, "It has 'cdn', 'elo', 'paper'"),
        ({"pool": "x"}, "no pool 'x'"),
        ({"as_of": "1/2/24"}, "2024-03-31"),
        ({"top": -1}, "top="),
        ({"top": 2.5}, "whole number"),
        ({"active_days": float("nan")}, "active_days="),
    ],
)
def test_a_bad_filter_is_explained(store, filters, message):
    with pytest.raises(ogive.InputError, match=message):
        store.leaderboard(**filters)

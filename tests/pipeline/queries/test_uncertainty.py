"""What the leaderboard says of its own uncertainty, and when it lets a player go."""

from datetime import date, timedelta
from itertools import permutations

import numpy as np
import polars as pl
import pytest
from scipy.stats import norm

import ogive
from ogive.cli import main
from pipeline import write_report


def duels(games):
    """A table from (day of 2026, winner, loser)."""
    rows = [(date(2026, 1, 1) + timedelta(day), *names) for day, *names in games]
    return pl.DataFrame(rows, ["date", "winner", "loser"], orient="row")


def club(name, games, players=6, start=0):
    random = np.random.default_rng(0)
    pairs = (sorted(random.permutation(players)[:2], reverse=n % 4 == 0) for n in range(games))
    return [(start + n, f"{name}{a}", f"{name}{b}") for n, (a, b) in enumerate(pairs)]


def printed(capsys, *command):
    with pytest.raises(SystemExit, match="0"):
        main([*map(str, command)])
    return capsys.readouterr()


@pytest.mark.parametrize("params", [{"joint": 0}, {}, {"joint_size": 4}], ids=str)
def test_sql_forecasts_and_orders_players_as_the_model_does_however_long_they_were_idle(
    results, params
):
    store = ogive.rate(results, params=params | {"rust": 0.3, "decline": 0.2})
    rater, means = store.rater(), dict(store.leaderboard().select("player", "mean").rows())
    pairs = """
        SELECT a.player, b.player, win_chance(a.player, b.player, home := true),
               chance_better(a.player, b.player)
        FROM skills a, skills b WHERE a.player != b.player
    """
    for a, b, win, better in store.sql(pairs).rows():
        assert win == pytest.approx(rater.predict([a, b], home=0).win[0], abs=1e-9)
        assert (better > 0.5) == (means[a] > means[b])
    if params != {"joint": 0}:
        assert {name: skill.mean for name, skill in rater.skills().items()} == pytest.approx(means)


def test_chance_better_is_the_forecast_of_a_game_with_no_luck_in_it():
    """With no `doubt` or `sharpness`, a forecast's variance is that of the gap plus the noise."""
    plain = {"doubt": 1, "sharpness": 1, "sharpness_sd": 0, "beta": 1}
    store = ogive.rate(duels([*club("a", 80), *club("b", 80), (80, "a1", "b1")]), params=plain)
    rater = store.rater()
    for a, b in permutations(["a0", "a3", "b0", "b4"], 2):
        win, loss = rater.predict([a, b]).win
        gap = rater.skill(a).mean - rater.skill(b).mean
        variance = (gap / norm.ppf(win / (win + loss))) ** 2 - 2
        stated = store.sql("SELECT chance_better(?, ?)", [a, b]).item()
        assert stated == pytest.approx(norm.cdf(gap / np.sqrt(variance)), abs=1e-6)


def test_place_ranges_hold_nine_tenths_of_the_places_drawn_from_the_skills():
    store = ogive.rate(duels(club("p", 700, players=60)), params="default", joint=False)
    for board in (store.leaderboard(), store.leaderboard(min_games=24)):
        draws = np.random.default_rng(0).normal(board["mean"], board["sd"], (4000, len(board)))
        places = 1 + (-draws).argsort(axis=1).argsort(axis=1)
        best, worst = board["best_place"].to_numpy(), board["worst_place"].to_numpy()
        assert ((best <= places) & (places <= worst)).mean() == pytest.approx(0.9, abs=0.025)
        assert board["place"].is_between(board["best_place"], board["worst_place"]).all()
        assert worst.max() == len(board)
    assert store.leaderboard(top=3).equals(store.leaderboard()[:3])


def test_two_clubs_that_never_meet_are_said_not_to_be_linked(capsys):
    """TheBB/aligulac 50"""
    games = [*club("a", 60), *club("b", 60, players=4)]
    store = ogive.rate(duels(games), params="default")
    components = store.leaderboard().select(pl.col("player").str.head(1), "component").unique()
    assert sorted(components.rows()) == [("a", 1), ("b", 2)]
    linked = "SELECT linked FROM chances(?, ?)"
    assert [store.sql(linked, ["a0", other]).item() for other in ("a1", "b1")] == [True, False]
    with pytest.warns(UserWarning, match="not linked"):
        assert not store.predict(["a0", "b1"]).linked
    table = printed(capsys, "leaderboard", "--db", store.path)
    assert "component" in table.out and "No chain of games" in table.err
    assert "not linked" in printed(capsys, "predict", "a0", "vs", "b1", "--db", store.path).err
    assert "2 groups that are not linked" in write_report(store.path).path.read_text()

    ogive.rate(duels([(61, "a2", "b3")]), db=store.path)
    assert set(store.leaderboard()["component"]) == {1}
    assert not printed(capsys, "leaderboard", "--db", store.path).err


def test_decades_away_cost_the_place_and_a_few_games_are_provisional(capsys):
    veteran = [(n - 30_000, "veteran", f"a{n % 6}") for n in range(60)]
    store = ogive.rate(duels([*veteran, *club("a", 90), (90, "novice", "a0")]), params="default")
    board = store.leaderboard()
    assert board.filter(~pl.col("active")).select("player", "place", "best_place").rows() == [
        ("veteran", 8, None)
    ]
    assert board.filter("provisional")["player"].to_list() == ["novice"]
    assert store.leaderboard(as_of="1944-06-01")["player"][0] == "veteran"
    lines = printed(capsys, "leaderboard", "--db", store.path).out.splitlines()
    assert lines[-1].endswith("inactive") and sum("provisional" in line for line in lines) == 1
    page = write_report(store.path).path.read_text()
    assert "veteran" not in page and "1 more has not played for two years" in page


@pytest.mark.parametrize("model", ["cdn", "elo"])
def test_one_mistyped_year_leaves_the_other_players_as_they_were(model):
    right = ogive.rate(duels([*club("a", 200), (199, "x", "y")]), params="default", model=model)
    with pytest.warns(UserWarning, match="in the future"):
        games = duels([*club("a", 200), (199 + 26_663, "x", "y")])
        wrong = ogive.rate(games, params="default", model=model)
    assert (
        wrong.leaderboard()
        .drop("last_played_at")
        .equals(right.leaderboard().drop("last_played_at"))
    )


def test_losers_who_were_not_ranked_have_no_result_against_each_other():
    rows = [{"game_id": "g", "player": name, "rank": 1 + (name != "a")} for name in "abc"]
    results = ogive.rate(pl.DataFrame(rows), params="default").pair_predictions["result"]
    assert results.to_list() == ["win", "win", None]

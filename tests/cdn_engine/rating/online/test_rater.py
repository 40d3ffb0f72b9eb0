import json
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime

import numpy as np
import pandas as pd
import pytest
import trueskill
from openskill.models import PlackettLuce
from scipy.stats import norm

from cdn_engine import Rater

MODELS = ["cdn", "elo", "trueskill"]
DUEL = ["a", "b"]


def play(rater, first, stop):
    for n in range(first, stop):
        rater.observe(
            [[f"p{n % 7}", f"q{n % 5}"], [f"r{n % 11}"], [f"s{n}"]],
            scores=[n % 4, n % 3, 1],
            played_at=date(2024, 1 + n // 28, 1 + n % 28),
            mode=f"mode {n // 10}",
            variant=f"variant {n % 2}",
            home=n % 3,
        )
    return rater


def after(*args, **keywords):
    rater = play(Rater(), 0, 3)
    rater.observe(*args, **keywords)
    return rater.to_dict()


def test_a_stranger_is_a_standard_normal_newcomer_and_asking_leaves_no_trace():
    rater = play(Rater(), 0, 3)
    before, skill = rater.to_dict(), rater.skill("nobody")
    rater.predict(["nobody", "p1"], mode="new", variant="new")
    assert (skill.mean, skill.sd) == (0, 1)
    assert skill.cdf(0.3) == pytest.approx(norm.cdf(0.3))
    assert skill.quantile(0.05) == pytest.approx(norm.ppf(0.05))
    assert "nobody" not in rater and "p1" in rater
    assert rater.to_dict() == before


def test_ways_of_saying_the_same_thing_give_the_same_bits():
    assert after(DUEL, [1, 2]) == after([["a"], ("b",)], (0.5, 70))
    assert after(DUEL, scores=[3, 5], lower_is_better=True) == after(DUEL, scores=[-3, -5])
    assert after(DUEL, player_scores=[[3], [5]]) == after(DUEL, player_scores={"B": 5, "a": 3})
    assert after(DUEL, [1, 2], home=1) == after(DUEL, [1, 2], home=[False, True])
    assert after(DUEL, [1, 2], played_at="2024-05-01T02:00+02:00") == after(
        DUEL, [1, 2], played_at=datetime(2024, 5, 1, tzinfo=UTC)
    )


def test_home_flags_are_taken_in_order_whatever_their_labels():
    flags = pd.Series([True, False], index=[1, 0])
    assert Rater().predict(DUEL, home=flags).win == Rater().predict(DUEL, home=0).win


@pytest.mark.parametrize("pair", [(0, 0), (0, 2), (-1, 0), ("a", "b")])
def test_a_pair_is_two_positions(pair):
    with pytest.raises(ValueError, match="two positions"):
        Rater().predict(DUEL).pair(*pair)


def test_spellings_are_one_player_shown_as_first_spelled():
    rater, strict = Rater(), Rater(case_sensitive=True)
    rater.observe([" Zoë  Ng", "b"], [1, 2])
    rater.observe(["ZOE\u0308 NG", "b"], [1, 2])
    strict.observe(["Ann", "ann"], [1, 2])
    assert set(rater.skills()) == {"Zoë Ng", "b"}
    assert strict.skill("Ann").mean > strict.skill("ann").mean


@pytest.mark.parametrize("model", MODELS)
def test_a_saved_rater_goes_on_as_the_original(model, tmp_path):
    original = play(Rater(model, {"home": 0.7}), 0, 25)
    text = json.dumps(original.to_dict(), allow_nan=False)
    copies = [Rater.from_dict(json.loads(text)), pickle.loads(pickle.dumps(original))]
    expected = play(original, 25, 50).to_dict()
    assert [play(copy, 25, 50).to_dict() for copy in copies] == [expected] * 2


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format": 99}, "upgrade Ogive"),
        ({"revision": -1}, "rate the games again"),
        ({"players": ["only one"]}, "does not fit"),
        ({"state": {}}, "has no 'players'"),
        ({"params": {"nonsense": 1}}, "no parameter"),
    ],
)
def test_damaged_data_is_refused(damage, message):
    with pytest.raises(ValueError, match=message):
        Rater.from_dict(play(Rater(), 0, 3).to_dict() | damage)


@pytest.mark.parametrize(
    ("teams", "keywords", "message"),
    [
        ("ab", {"ranks": [1, 2]}, "give a list"),
        ({"a", "b"}, {"ranks": [1, 2]}, "give a list"),
        (DUEL, {"ranks": [1, 2], "home": "c"}, "not among the players"),
        (["a"], {"ranks": [1]}, "two teams or more"),
        (["a", []], {"ranks": [1, 2]}, "at least one player"),
        (["a", ["b", "A"]], {"ranks": [1, 2]}, "named twice"),
        (["a", [7.5]], {"ranks": [1, 2]}, "as text"),
        (["a", True], {"ranks": [1, 2]}, "whole number"),
        ([7, "7"], {"ranks": [1, 2]}, "named twice"),
        (DUEL, {"ranks": [1, 2], "played_at": 1.7e12}, "in seconds"),
        (["a", " "], {"ranks": [1, 2]}, "empty"),
        (DUEL, {}, "no result"),
        (DUEL, {"ranks": [1]}, "one for each team"),
        (DUEL, {"scores": [1, float("nan")]}, "finite"),
        (DUEL, {"ranks": ["1", "2"]}, "finite"),
        (DUEL, {"ranks": [1, 2], "home": True}, "position"),
        (DUEL, {"ranks": [1, 2], "weights": {"a": 1.5}}, "from 0 to 1"),
        (DUEL, {"ranks": [1, 2], "dnf": ["c"]}, "not among the players"),
        (DUEL, {"ranks": [1, 2], "player_scores": [1, 2]}, "does not fit"),
        (DUEL, {"ranks": [1, 2], "played_at": "3/4/24"}, "2024-03-31"),
        (DUEL, {"ranks": [1, 2], "mode": "new", "variant": 3}, "as text"),
    ],
)
def test_a_bad_game_is_explained_and_changes_nothing(teams, keywords, message):
    rater = play(Rater(), 0, 3)
    before = rater.to_dict()
    with pytest.raises((ValueError, TypeError), match=message):
        rater.observe(teams, **keywords)
    assert rater.to_dict() == before


def _by_trueskill(a, b):
    package = trueskill.TrueSkill()
    return package.cdf((a[0] - b[0]) / math.sqrt(2 * package.beta**2 + a[1] ** 2 + b[1] ** 2))


def _by_openskill(a, b):
    package = PlackettLuce()
    return package.predict_win([[package.rating(*a)], [package.rating(*b)]])[0]


def _by_elo(a, b):
    return 1 / (1 + 10 ** ((b[0] - a[0]) / 400))


@pytest.mark.parametrize("params", [{}, {"joint": 1, "beta": 2.5, "doubt": 4, "sharpness": 1.4}])
@pytest.mark.parametrize(
    ("system", "a", "b", "chance"),
    [
        ("trueskill", (35, 1), (25, 1), _by_trueskill),
        ("trueskill", (22, 7), (28, 2), _by_trueskill),
        ("openskill", (31, 3), (25, 5), _by_openskill),
        ("elo", (1900,), (1700,), _by_elo),
    ],
)
def test_an_import_keeps_the_chances(params, system, a, b, chance):
    rater = Rater(params=params)
    rater.set_rating("a", system, *a)
    rater.set_rating("b", system, *b)
    win, loss = rater.predict(DUEL).win
    assert win / (win + loss) == pytest.approx(chance(a, b), abs=0.002)


def test_threads_lose_no_game():
    def duels(rater, lane):
        for n in range(200):
            rater.observe([f"{lane} host", f"{lane} guest {n}"], [n % 2, 0.5])

    shared, alone = Rater("elo"), Rater("elo")
    with ThreadPoolExecutor(4) as threads:
        list(threads.map(duels, [shared] * 4, range(4)))
    for lane in range(4):
        duels(alone, lane)
    assert shared.skills() == alone.skills()


@pytest.mark.parametrize(
    ("model", "params"), [("cdn", {}), ("cdn", {"joint": 1}), ("paper", {}), ("trueskill", {})]
)
def test_a_game_returns_the_skills_around_it_however_late_they_are_read(model, params):
    rater = play(Rater(model, params), 0, 20)
    teams, when = (
        [["P1", "new"], ["r2"]],
        {"played_at": "2024-01-21", "mode": "new", "context": {"map": "dust"}},
    )
    players = [name for team in teams for name in team]
    before = rater.skills(players)
    changes = rater.observe(teams, scores=[5, 0], **when)
    after = rater.skills(players)
    play(rater, 21, 40)

    assert list(changes) == players
    for name, change in changes.items():
        for skill, expected in zip(change, (before[name], after[name]), strict=True):
            assert (skill.mean, skill.sd) == pytest.approx((expected.mean, expected.sd), abs=1e-9)
            assert skill.cdf(0.2) == pytest.approx(expected.cdf(0.2))
            assert skill.rating == pytest.approx(1500 + 200 * (skill.mean - 2 * skill.sd))
        assert change.points == change.after.rating - change.before.rating
    assert [change.after.games for change in changes.values()] == [4, 1, 3]
    assert [change.before.games for change in changes.values()] == [3, 0, 2]


def test_whole_numbers_and_unix_times_say_what_text_does():
    by_id, by_name = Rater(), Rater()
    changes = by_id.observe([7, [np.int64(10), 9]], [1, 2], played_at=1714521600.5, dnf=[9])
    by_name.observe(["7", ["10", "9"]], [1, 2], played_at="2024-05-01T00:00:00.5", dnf=["9"])
    assert changes[7].after == by_name.skill(7) == by_id.skill("7")
    assert by_id.to_dict()["state"] == by_name.to_dict()["state"]
    saved = Rater.from_dict(json.loads(json.dumps(by_id.to_dict())))
    assert [row.player for row in saved.leaderboard(top=1)] == [7]
    assert saved.skill(10).games == 1
    assert sorted(sum(saved.balance([7, 9, 10, 11], together=[[7, 9]]).teams, ())) == [7, 9, 10, 11]


def test_a_leaderboard_shares_places_and_puts_the_long_absent_last():
    rater = Rater("elo")
    assert rater.leaderboard() == []
    for year in range(2000, 2006):
        rater.observe(["gone" if year < 2002 else "ann", "bob"], [1, 2], played_at=date(year, 1, 1))
    rater.observe([["dan", "cat"], ["eve", "fay"]], [1, 2], played_at=date(2005, 1, 2))
    places = [(row.place, row.player) for row in rater.leaderboard()]
    assert places[:3] == [(1, "ann"), (2, "cat"), (2, "dan")]
    assert places[-1] == (7, "gone")
    assert [row.place for row in rater.leaderboard(players=["GONE", "dan", "stranger"])] == [2, 7]
    assert [row.player for row in rater.leaderboard(min_games=3)] == ["ann", "bob"]
    assert len(rater.leaderboard(2)) == 2

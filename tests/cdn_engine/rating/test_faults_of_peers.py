"""Faults reported against other rating libraries. Each docstring names the report.

The two that need a store are in tests/pipeline: idle leaders, and corrected results.
"""

import math
from itertools import permutations

import numpy as np
import pytest

from cdn_engine import Rater
from cdn_engine.rating.games import Games
from cdn_engine.rating.registry import model_class


def rater_with(params=None, **skills):
    rater = Rater(params=params)
    for name, (mean, sd) in skills.items():
        rater.set_skill(name, mean, sd)
    return rater


def test_a_huge_upset_is_finite_and_moves_both_the_right_way():
    """sublee/trueskill 5"""
    rater = rater_with(low=(-42, 0.36), high=(-9, 0.26))
    rater.observe(["low", "high"], [1, 2])
    low, high = rater.skill("low"), rater.skill("high")
    assert -42 < low.mean < high.mean < -9
    assert 0 < low.sd < 1 and 0 < high.sd < 1


def test_300_000_coin_flips_leave_two_equals_even_and_their_sd_steady():
    """kenany/glicko2-lite 208"""
    count, model = 300_000, model_class("cdn")()
    first_won = np.random.default_rng(0).integers(0, 2, count)
    seats, zeros = 2 * count, np.zeros(count, np.int64)
    games = Games(
        team_start=np.arange(0, seats + 1, 2),
        day=np.full(count, np.nan),
        mode=zeros,
        variant=zeros,
        participant_start=np.arange(seats + 1),
        home=np.zeros(seats, bool),
        rank=np.column_stack([1 - first_won, first_won]).ravel(),
        team_score=np.full(seats, np.nan),
        player=np.tile([0, 1], count),
        score=np.full(seats, np.nan),
        weight=np.ones(seats),
        dnf=np.zeros(seats, bool),
    )
    rated = model.rate(model.grow(None, 2, [""], 1), games)
    first, second = rated.forecast[2000::2], rated.forecast[2001::2]
    gap = (first[:, 0] - second[:, 0]) / np.sqrt(first[:, 1] + second[:, 1])
    assert np.isfinite(rated.mean).all()
    assert np.abs(gap).mean() < 0.25  # a chance of 60%
    assert 0.02 < rated.sd[2000:].min() <= rated.sd[2000:].max() <= math.sqrt(2)


def test_a_game_of_20_000_newcomers_orders_them_within_bounds():
    """sublee/trueskill 22; its time is in benchmarks/rater.py"""
    rater, names = Rater(), [f"p{n}" for n in range(20_000)]
    rater.observe(names, range(20_000))
    skills = rater.skills()
    means = np.array([skills[name].mean for name in names])
    assert (np.diff(means) < 0).all()
    assert np.abs(means).max() < 5


def test_three_tied_newcomers_end_identical_in_any_input_order():
    """vivekjoshy/openskill.py 166"""
    endings = set()
    for order in permutations(zip("abcde", [10, 5, 5, 5, 1], strict=True)):
        rater = Rater()
        rater.observe([name for name, _ in order], scores=[score for _, score in order])
        assert rater.skill("b") == rater.skill("c") == rater.skill("d")
        assert rater.skill("a").mean > rater.skill("b").mean > rater.skill("e").mean
        endings.add(tuple(map(rater.skill, "abcde")))
    assert len(endings) == 1


def test_nil_nil_is_a_draw():
    """vivekjoshy/openskill.py 173"""
    rater = Rater()
    rater.observe(["a", "b"], scores=[0, 0])
    assert rater.skill("a") == rater.skill("b")
    assert rater.skill("a").sd < 1


@pytest.mark.parametrize("history", [[], [(2, 1), (0, 3), (1, 1), (4, 2)] * 5])
def test_a_larger_win_moves_the_winner_at_least_as_far(history):
    """vivekjoshy/openskill.py 181"""
    means = []
    for goals in (1, 2, 10, 1000):
        rater = Rater()
        for scores in [*history, (goals, 0)]:
            rater.observe(["a", "b"], scores=scores)
        means.append(rater.skill("a").mean)
    assert means == sorted(means)
    assert means[2] > means[0] or not history


def test_chances_of_two_sure_and_equal_pairs_sum_to_one():
    """philihp/openskill.js 599"""
    forecast = rater_with(**dict.fromkeys("abcd", (0, 0.12))).predict([["a", "b"], ["c", "d"]])
    assert 0 < forecast.win[0] == forecast.win[1] <= 0.5
    assert sum(forecast.win) + forecast.draw == pytest.approx(1, abs=1e-12)


def test_four_wins_give_no_certainty_and_equals_get_equal_chances():
    """wdm0006/elote 105"""
    rater = Rater()
    for _ in range(4):
        rater.observe(["a", "b"], [1, 2])
        rater.observe(["c", "d"], [1, 2])
    assert 0 < rater.predict(["a", "b"]).win[1] < 0.5 < rater.predict(["a", "b"]).win[0] < 1
    for equals in (["x", "y"], ["b", "d"]):
        first, second = rater.predict(equals).win
        assert first == pytest.approx(second, abs=0.01)


@pytest.mark.parametrize("lead", [1, 3, 8, 40])
def test_a_heavy_favourite_who_wins_on_ranks_does_not_fall(lead):
    """aichallenge/aichallenge 245"""
    for rivals in (["b"], ["b", "c", "d"]):
        rater = rater_with(a=(lead, 0.5))
        rater.observe(["a", *rivals], range(1 + len(rivals)))
        assert rater.skill("a").mean >= lead


@pytest.mark.parametrize(("setting", "falls"), [(0, True), (1, False)])
def test_a_narrow_win_can_lower_a_favourite_unless_the_setting_forbids_it(setting, falls):
    """aichallenge/aichallenge 245"""
    rater = rater_with({"wins_never_lower": setting})
    for game in range(30):
        rater.observe(["c", "d"], scores=[20 * (game % 2), 10])
    rater.set_skill("a", 5, 0.5)
    rater.set_skill("b", 0, 0.5)
    rater.observe(["a", "b"], scores=[11, 10])
    assert (rater.skill("a").mean < 5) == falls


@pytest.mark.parametrize("handicap", [True, False])
def test_the_effect_of_an_extra_player_is_learned_and_may_be_negative(handicap):
    """vivekjoshy/openskill.py 130"""
    rng, rater = np.random.default_rng(0), Rater()
    for _ in range(1500):
        names = [f"p{n}" for n in rng.permutation(30)[:5]]
        larger_won = (rng.random() < 0.8) != handicap
        rater.observe([names[:3], names[3:]], [1, 2] if larger_won else [2, 1])
    line_ups = np.reshape([f"p{n}" for n in range(30)], (6, 5)).tolist()
    larger, smaller = np.mean([rater.predict([n[:3], n[3:]]).win for n in line_ups], axis=0)
    assert smaller > 1.5 * larger if handicap else larger > 1.5 * smaller

"""What must hold of any game, for any skills."""

import math
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cdn_engine import Rater

MODELS = ["cdn", "elo", "trueskill", "glicko2"]
# TrueSkill compares each team with its neighbours alone, so tied teams differ, as in the original.
SYMMETRIC = ["cdn", "elo"]

any_number = st.floats(allow_nan=False, allow_infinity=False)
any_skill = st.tuples(st.floats(-1e6, 1e6), st.floats(1e-6, 1e6))
usual_skill = st.tuples(st.floats(-5, 5), st.floats(0.05, 1.4))
labels = st.sampled_from([None, "x", "y"])


def one_each(values, count):
    return st.lists(values, min_size=count, max_size=count)


@st.composite
def games(draw):
    """The keywords of `observe`, with every kind of result, among twelve players."""
    names = iter(draw(st.permutations("abcdefghijkl")))
    sizes = draw(st.lists(st.integers(1, 3), min_size=2, max_size=4))
    teams = [[next(names) for _ in range(size)] for size in sizes]
    player = st.sampled_from([name for team in teams for name in team])
    scores = draw(st.none() | one_each(any_number | st.integers(0, 3), len(teams)))
    ranks = one_each(st.integers(1, 4), len(teams))
    return {
        "teams": teams,
        "ranks": draw(ranks | st.none() if scores else ranks),
        "scores": scores,
        "home": draw(one_each(st.booleans(), len(teams))),
        "player_scores": draw(st.dictionaries(player, st.floats(-1e300, 1e300))),
        "weights": draw(st.dictionaries(player, st.floats(0, 1))),
        "dnf": draw(st.sets(player)),
        "played_at": draw(st.none() | st.datetimes(datetime(1, 1, 2))),
        "mode": draw(labels),
        "variant": draw(labels),
    }


def started(model, skills):
    rater = Rater(model)
    for name, (mean, sd) in zip("abcdefghijkl", skills, strict=False):
        rater.set_skill(name, mean, sd)
    return rater


def forecast_of(rater, game):
    setting = {key: game[key] for key in ("home", "played_at", "mode", "variant")}
    return rater.predict(game["teams"], **setting)


@pytest.mark.parametrize("model", MODELS)
@given(st.lists(any_skill | usual_skill, max_size=12), st.lists(games(), min_size=1, max_size=4))
def test_skills_are_finite_and_chances_sum_to_one_for_any_finite_input(model, skills, season):
    rater = started(model, skills)
    for game in season:
        rater.observe(**game)
        forecast = forecast_of(rater, game)
        by_place = zip(*forecast.places, strict=True)
        for chances in [(*forecast.win, forecast.draw), forecast.pair(0, 1), *forecast.places]:
            assert all(0 <= chance <= 1 for chance in chances)
            assert sum(chances) == pytest.approx(1, abs=1e-9)
        assert [sum(place) for place in by_place] == pytest.approx([1] * len(game["teams"]), 1e-3)
    for skill in rater.skills().values():
        assert math.isfinite(skill.mean) and 0 < skill.sd < math.inf


@pytest.mark.parametrize("model", MODELS)
@given(st.lists(usual_skill, max_size=12), games(), st.randoms())
def test_input_order_changes_no_bit(model, skills, game, random):
    order = random.sample(range(len(game["teams"])), len(game["teams"]))
    shuffled = dict(game)
    for key in ("teams", "ranks", "scores", "home"):
        shuffled[key] = game[key] and [game[key][team] for team in order]
    shuffled["teams"] = [random.sample(team, len(team)) for team in shuffled["teams"]]
    one, other = started(model, skills), started(model, skills)
    one.observe(**game)
    other.observe(**shuffled)
    assert one.skills() == other.skills()
    wins = forecast_of(one, game).win
    assert forecast_of(other, shuffled).win == tuple(wins[team] for team in order)


@pytest.mark.parametrize("model", SYMMETRIC)
@given(usual_skill, st.lists(usual_skill, max_size=4), st.booleans(), st.integers(1, 2), st.data())
def test_among_equals_a_tie_stays_equal_and_a_better_rank_never_ends_lower(
    model, shared, strangers, scored, size, data
):
    rater, equals = started(model, strangers), data.draw(st.integers(2, 12))
    teams = [[f"{team}.{seat}" for seat in range(size)] for team in range(equals)]
    for name in (name for team in teams for name in team):
        rater.set_skill(name, *shared)
    field = teams + list("abcd"[: len(strangers)])
    ranks = data.draw(one_each(st.integers(1, 6), len(field)))
    rater.observe(field, ranks, scores=[-(rank**2) for rank in ranks] if scored else None)
    after = [(ranks[n], rater.skill(team[0])) for n, team in enumerate(teams)]
    for rank, skill in after:
        for other_rank, other in after:
            assert rank != other_rank or skill == other
            assert rank > other_rank or skill.mean >= other.mean


@pytest.mark.parametrize("model", MODELS)
@given(st.lists(usual_skill, min_size=2, max_size=12))
def test_with_ranks_alone_a_win_never_lowers_the_mean(model, skills):
    rater = started(model, skills)
    rater.observe(list(rater.skills()), range(len(skills)))
    assert rater.skill("a").mean >= skills[0][0]


@pytest.mark.parametrize("model", MODELS)
@given(st.integers(0, 30), st.integers(0, 3000), st.floats(-8, 2), labels)
def test_nor_does_a_win_after_a_streak_and_a_break(model, streak, idle_days, rival, mode):
    rater, start = Rater(model), datetime(2000, 1, 1)
    for game in range(streak):
        rater.observe(["a", f"rival {game}"], [1, 2], played_at=start, mode="x")
    rater.set_skill("b", rival, 0.3)
    before = rater.skill("a").mean
    rater.observe(["a", "b"], [1, 2], played_at=start + timedelta(idle_days), mode=mode)
    assert rater.skill("a").mean >= before

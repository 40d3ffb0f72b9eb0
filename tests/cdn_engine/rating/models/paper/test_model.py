import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from cdn_engine import Rater
from cdn_engine.rating.forecast import MEAN
from cdn_engine.rating.models.paper import Paper
from cdn_engine.rating.models.paper.cutpoints import regress
from cdn_engine.rating.scoring import score

PLAYERS = 40
SKILLS = np.linspace(0, 10, PLAYERS)


def league(count, sizes=(2, 2), seed=0):
    """Simulated games in which a score is the player's skill plus noise, rounded."""
    rng, games = np.random.default_rng(seed), []
    for _ in range(count):
        drawn = rng.choice(PLAYERS, sum(sizes), replace=False)
        teams = np.split(drawn, np.cumsum(sizes)[:-1])
        games.append([{k: round(rng.normal(SKILLS[k], 2)) for k in team} for team in teams])
    return games


def rated(model, games, modes=("",)):
    state = model.grow(None, PLAYERS, modes, 1)
    return state, model.rate(state, games)


def test_a_draw_of_two_leaves_the_larger_of_two_normal_draws(make_games):
    """Their levels cover all there are, so the message is P(u) itself."""
    model = Paper({"mu": 3, "sigma": 2, "beta": 2})
    state, after = rated(model, make_games([[{0: 4}, {1: 4}]]))
    grid, cdf = model.skill_functions(state)
    assert_allclose(cdf[:2], [norm.cdf(grid, 3, 2) ** 2] * 2, atol=2e-4)
    assert_allclose(after.mean, 3 + 2 / np.sqrt(np.pi), atol=2e-3)
    assert_allclose(after.sd, 2 * np.sqrt(1 - 1 / np.pi), atol=2e-3)
    mode = minimize_scalar(lambda x: -norm.logpdf(x, 3, 2) - norm.logcdf(x, 3, 2)).x
    forecast = model.forecast(state, make_games([[{0: 0, 1: 0, 2: 0}]]))
    assert forecast[0, MEAN] == pytest.approx(2 * mode + 3, abs=5e-3)


def test_no_skill_ever_falls(make_games):
    model, games = Paper(), make_games(league(40, (2, 1, 3)))
    state, _ = rated(model, games.between(0, 20))
    before = model.skill_functions(state)[1]
    model.rate(state, games.between(20, 40))
    after = model.skill_functions(state)[1]
    assert (after <= before).all() and (after < before - 0.1).any()


def test_cutting_the_games_anywhere_gives_the_same_bits(make_games):
    model, games = Paper(), make_games(league(30, (1, 2, 2)))
    whole, expected = rated(model, games)
    state, first = rated(model, games.between(0, 11))
    model = pickle.loads(pickle.dumps(model))
    state = model.grow(state, PLAYERS + 5, ["", "unused"], 3)
    rest = games.between(11, 30)
    assert_array_equal(model.forecast(state, rest)[:3], expected.forecast[33:36])
    model.rate(state, rest.between(0, 0))
    assert_array_equal(np.append(first.mean, model.rate(state, rest).mean), expected.mean)
    assert_array_equal(state.players[:PLAYERS], whole.players)


@pytest.mark.parametrize("seed", range(20))
def test_wild_settings_and_scores_still_give_cdfs(make_games, seed):
    rng = np.random.default_rng(seed)
    sds = dict(zip(["sigma", "beta", "noise", "width"], 10 ** rng.uniform(-3, 3, 4), strict=True))
    games = make_games(league(6, rng.integers(1, 9, rng.integers(2, 5)), seed))
    games.score[rng.integers(len(games.score), size=3)] = 1e12, -1e12, np.nan
    model = Paper(sds | {"mu": rng.normal(0, 30), "rho": rng.uniform(-0.99, 0.99)})
    state, after = rated(model.with_cutpoints(games, [""]) if seed % 2 else model, games)
    assert all(np.isfinite(array).all() for array in (*after, state.players))
    assert after.sd.min() > 0
    assert_allclose(model.skill_functions(state)[1][:, -1], 1.0)


def test_it_says_that_it_needs_scores_and_changes_nothing(make_games):
    model, games = Paper(), make_games(league(3))
    games.score[-4:] = np.nan
    state = model.grow(None, PLAYERS, [""], 1)
    before = state.copy()
    with pytest.raises(ValueError, match="needs per-player scores"):
        model.rate(state, games)
    with pytest.raises(ValueError, match="needs per-player scores"):
        model.fitted(games, [""])
    assert_array_equal(state.players, before.players)


def test_a_lone_players_score_is_their_teams(make_games):
    games = make_games(league(10, (1, 1, 1)))
    blank = games._replace(score=np.full_like(games.score, np.nan))
    assert_array_equal(rated(Paper(), blank)[1].mean, rated(Paper(), games)[1].mean)


def test_too_large_a_team_is_refused(make_games):
    with pytest.raises(ValueError, match="teams of up to 64"):
        rated(Paper(), make_games([[dict.fromkeys(range(65), 1), {65: 0}]]))


def test_the_rater_runs_it():
    rater = Rater("paper")
    rater.observe([["ann"], ["bob"]], scores=[9, -2])
    assert rater.skill("ann").quantile(0.5) > rater.skill("bob").quantile(0.5)
    assert rater.predict([["ann"], ["bob"]]).win[0] > 0.5


def test_ordinal_regression_recovers_known_cutpoints():
    rng, cutpoints = np.random.default_rng(0), [-2.0, 1.0, 1.5, 6.0]
    scores = rng.normal(1, 4, 20_000)
    behind = np.searchsorted(cutpoints, scores + rng.normal(0, 1.5, len(scores)))
    assert_allclose(regress(np.c_[scores, behind, behind + 1], 5, 1.5), cutpoints, atol=0.06)


def test_each_mode_has_its_own_cutpoints(make_games):
    low, high = [{0: 1}, {1: 3}], [{0: 100}, {1: 120}]
    games = make_games([low, high] * 5)._replace(mode=np.array([1, 2] * 5))
    model = Paper().with_cutpoints(games, ["", "flag", "slayer: pro"])
    assert model.params["cutpoint_1:flag"] == pytest.approx(2, abs=1e-3)
    assert model.params["cutpoint_1:slayer: pro"] == pytest.approx(110, abs=1e-3)
    in_mode = rated(Paper(model.params), make_games([low], 1), ["", "slayer: pro"])[1]
    alone = rated(Paper({"cutpoint_1": 110}), make_games([low]))[1]
    assert_allclose(in_mode.mean, alone.mean, atol=1e-3)


@pytest.mark.parametrize(
    ("params", "message"),
    [
        ({"cutpoint_2:duel": 1}, "needs a smaller 'cutpoint_1:duel'"),
        ({"cutpoint_1": 1, "cutpoint_2": 1}, "rising cutpoints"),
        ({"cutpoint_0": 1}, "no parameter"),
        ({"mu": 1e12, "sigma": 1e-3}, "too small"),
    ],
)
def test_bad_parameters_are_named(params, message):
    with pytest.raises(ValueError, match=message):
        Paper(params)


def test_a_fit_forecasts_later_games_better_than_a_coin(make_games):
    games, told = make_games(league(400, (1, 1))), []
    games = games._replace(score=1000 * games.score + 5e4)
    model = Paper().fitted(games.between(0, 200), [""], progress=told.append)
    later = score(games, rated(model, games)[1].forecast, np.repeat([-1, 0], 200), 1)
    assert later.pair_error[0] < 35 and later.log_loss[0] < 0.65
    assert told == sorted(told) and told[-1] == 1

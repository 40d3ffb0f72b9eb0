"""Joint skills against a dense Kalman filter, and what they are for. The games are simulated."""

import json

import numpy as np
import pytest

from cdn_engine import Rater
from cdn_engine.rating.forecast import MEAN, VARIANCE
from cdn_engine.rating.models.cdn import Cdn
from tests.cdn_engine.rating.leagues import arrays, gaussian_league, rate

BETA, GAIN, OWN_GAIN, OWN_NOISE = 1.1, 0.8, 0.9, 1.7
# With these, a game with scores is a linear Gaussian reading of skills that never change.
LINEAR = {"beta": BETA, "volatility": 0.01, "novice": 0, "groups": 0, "entry_drift": 0.003}
LINEAR |= {"team_power": 1, "team_noise": 1, "doubt": 1, "sharpness": 1, "sharpness_sd": 0}
LINEAR |= {"score_share": 1, "score_gain": GAIN, "score_saturation": 0}
LINEAR |= {"h_offset": 12, "h_width": 0.5, "own_score_saturation": 0, "own_score_check": 0}
LINEAR |= {"own_score_gain": OWN_GAIN, "own_score_noise": OWN_NOISE}


def unit_leads(values):
    """Scores whose usual distance from their average is 1 in every game, so no scale is learned."""
    leads = values - values.mean(axis=-1, keepdims=True)
    return leads / np.abs(leads).mean(axis=-1, keepdims=True)


class DenseFilter:
    def __init__(self, players):
        self.mean, self.covariance = np.zeros(players), np.eye(players)

    def read(self, rows, values, noise):
        """Condition on `values = rows @ skills + noise`, up to a common offset."""
        contrast = np.diff(np.eye(len(rows)), axis=0)
        h = contrast @ rows
        spread = h @ self.covariance @ h.T + noise * contrast @ contrast.T
        gain = self.covariance @ h.T @ np.linalg.inv(spread)
        self.mean = self.mean + gain @ (contrast @ values - h @ self.mean)
        self.covariance = self.covariance - gain @ h @ self.covariance


def gaps(covariance):
    """The variance of every difference, which no choice of a common level changes."""
    own = np.diag(covariance)
    return own[:, None] + own - 2 * covariance


def covariance_under(model, state):
    terms = model.duel_terms(state, np.arange(len(state.players)))
    slot, loading = terms.players.slot, terms.players.loading
    covariance = np.outer(loading, loading) * terms.covariance[np.ix_(slot, slot)]
    np.fill_diagonal(covariance, terms.players.sd**2)
    return covariance


@pytest.mark.parametrize(
    ("teams", "size", "own_scores"), [(2, 1, False), (3, 2, False), (11, 1, False), (2, 3, True)]
)
def test_skills_and_forecasts_are_those_of_a_dense_kalman_filter(teams, size, own_scores):
    count, players, random = 45, 14, np.random.default_rng(teams)
    games, _, performance = gaussian_league(count, players, teams=teams, size=size)
    scores = unit_leads(performance.reshape(count, teams))
    own = unit_leads(random.normal(size=(count, teams, size))) if own_scores else None
    # The shifts keep the winners' scores apart, or the games would seem to be played to a cap.
    games = games._replace(team_score=(scores + random.normal(size=(count, 1))).ravel())
    games = games._replace(score=own.ravel()) if own_scores else games
    model, dense, noise = Cdn(LINEAR), DenseFilter(players), BETA**2 / size
    state, rated = rate(model, games)

    for game, line_up in enumerate(games.player.reshape(count, teams, size)):
        rows = np.eye(players)[line_up].mean(axis=1)
        forecast = rated.forecast[teams * game :][:teams]
        np.testing.assert_allclose(
            np.diff(forecast[:, MEAN]), np.diff(rows @ dense.mean), atol=2e-3
        )
        if teams <= 3:
            exact = gaps(rows @ dense.covariance @ rows.T)[0, 1] + 2 * noise
            assert forecast[:2, VARIANCE].sum() == pytest.approx(exact, abs=2e-3)
        dense.read(rows, GAIN * np.sqrt(noise * (1 - 1 / teams)) * scores[game], noise)
        for team in range(teams if own_scores else 0):
            dense.read(np.eye(players)[line_up[team]], OWN_GAIN * own[game, team], OWN_NOISE**2)

    mean, sd = model.skills(state)
    np.testing.assert_allclose(mean - mean.mean(), dense.mean - dense.mean.mean(), atol=2e-3)
    np.testing.assert_allclose(
        gaps(covariance_under(model, state)), gaps(dense.covariance), atol=2e-3
    )
    centring = np.eye(players) - 1 / players
    np.testing.assert_allclose(sd**2, np.diag(centring @ dense.covariance @ centring), atol=2e-3)


def test_a_block_much_smaller_than_the_pool_still_finds_the_skills_and_says_how_well():
    games, truth, _ = gaussian_league(6000, 120)
    model = Cdn({"joint_size": 20, "volatility": 0.01, "novice": 0})
    state = rate(model, games)[0]
    mean, sd = model.skills(state)
    assert model.is_joint(state) and state.slots.shape[1] == 21
    assert np.corrcoef(mean, truth)[0, 1] > 0.95
    assert 0.8 < np.mean(np.abs(mean - truth - np.mean(mean - truth)) < 1.645 * sd) < 0.99
    assert np.linalg.eigvalsh(covariance_under(model, state)).min() > -1e-9


def test_a_pool_that_outgrows_the_block_goes_on_with_independent_skills_and_drops_it():
    model, games = Cdn({"joint_size": 8}), gaussian_league(400, 100)[0]
    state = model.grow(rate(model, games)[0], 100, [""], 1)
    assert not model.is_joint(state) and not state.covariance.size
    before = model.skills(state)[0]
    model.rate(state, arrays([[[0], [1]]], [1, 2]))
    assert np.flatnonzero(model.skills(state)[0] != before).tolist() == [0, 1]


def two_clubs(params):
    rater, random = Rater(params=params), np.random.default_rng(0)
    for game in range(600):
        club = "ab"[game % 2]
        rater.observe([f"{club}{n}" for n in random.permutation(6)[:2]], [1, 2])
    return rater


def test_a_game_between_two_clubs_moves_both_clubs_unless_skills_are_independent():
    joint, plain = two_clubs({"joint": 1}), two_clubs(None)
    before = joint.skills(), plain.skills()
    for rater in (joint, plain):
        assert rater.predict(["a0", "a1"]).linked and rater.predict(["a0", "new"]).linked
        assert not rater.predict(["a0", "b0"]).linked
        assert not rater.balance(["a0", "a1", "a2", "b0"]).linked
        rater.observe(["a0", "b0"], [1, 2])
        assert rater.predict(["a3", "b3"]).linked
    assert joint.skill("a3").mean > before[0]["a3"].mean + 0.05
    assert joint.skill("b3").mean < before[0]["b3"].mean - 0.05
    assert {name for name, was in before[1].items() if plain.skill(name) != was} == {"a0", "b0"}


def test_of_two_who_only_play_together_only_the_sum_is_known():
    """sublee/trueskill 54. Their difference keeps a newcomer's variance, which is 1/2 for each."""
    rater, random = Rater(params={"joint": 1, "volatility": 0.01}), np.random.default_rng(0)
    for _ in range(500):
        others = [f"p{n}" for n in random.permutation(12)[:6]]
        rater.observe([["x", "y"], others[:2]], random.permutation(2))
        rater.observe([others[2:4], others[4:]], random.permutation(2))
    assert rater.skill("x").sd == pytest.approx(np.sqrt(0.5), abs=0.04)
    assert rater.skill("p0").sd < 0.25


@pytest.mark.parametrize("size", [512, 4, 1])
def test_a_saved_rater_with_joint_skills_goes_on_as_the_original(size):
    original = two_clubs({"joint": 1, "joint_size": size})
    original.set_skill("a1", 0.3, 0.4)
    copy = Rater.from_dict(json.loads(json.dumps(original.to_dict())))
    for rater in (original, copy):
        for game in range(20):
            rater.observe([f"a{game % 6}", f"new{game}"], [1, 2])
    assert copy.to_dict() == original.to_dict()


@pytest.mark.parametrize("array", ["players", "slots", "links"])
def test_a_saved_rater_whose_indices_are_damaged_is_refused(array):
    data, other = two_clubs({"joint": 1}).to_dict(), Rater(params={"joint": 1})
    for game in range(6):
        other.observe([f"x{game}", f"y{game}"], [1, 2])
    other.set_skill("x0", 0, 1)
    state = data["state"] | {array: other.to_dict()["state"][array]}
    if array == "links":  # those of another pool can be in range, so fill them with NaN
        text = data["state"][array]
        state[array] = "/" * len(text.rstrip("=")) + "=" * text.count("=")
    with pytest.raises(ValueError, match="cannot be restored"):
        Rater.from_dict(data | {"state": state})

import numpy as np
import pytest

from cdn_engine import Rater
from cdn_engine.rating.matchups.placings import place_chances, win_chances


@pytest.mark.parametrize(("teams", "mishaps"), [(3, 0), (8, 0), (8, 0.4), (30, 0.2)])
def test_places_and_wins_match_simulated_games(teams, mishaps):
    rng, games = np.random.default_rng(teams), 60_000
    mean, sd = rng.normal(size=teams), rng.uniform(0.3, 2, teams)
    mishap = rng.uniform(0, mishaps, teams)
    forecast = np.column_stack([mean, sd**2, np.zeros(teams), mishap])
    performance = rng.normal(mean, sd, (games, teams))
    out = rng.random((games, teams)) < mishap
    performance[out] = -1000 - rng.random(out.sum())
    place = np.argsort(np.argsort(-performance))
    simulated = np.array([np.bincount(column, minlength=teams) for column in place.T]) / games
    np.testing.assert_allclose(place_chances(forecast), simulated, atol=0.007)
    np.testing.assert_allclose(win_chances(forecast), simulated[:, 0], atol=0.007)


def test_a_hopeless_third_team_leaves_the_chances_of_a_duel():
    rater = Rater()
    rater.set_skill("a", 1, 0.5)
    rater.set_skill("z", -50, 0.5)
    duel, field = rater.predict(["a", "b"]), rater.predict(["z", "a", "b"])
    assert (*field.win, field.draw) == pytest.approx((0, *duel.win, duel.draw), abs=1e-4)


@pytest.mark.parametrize("teams", [3, 100])
def test_equals_have_equal_chances(teams):
    forecast = Rater().predict([f"p{n}" for n in range(teams)])
    assert forecast.win == pytest.approx([(1 - forecast.draw) / teams] * teams)
    assert forecast.places[1] == pytest.approx([1 / teams] * teams)

import numpy as np
import pytest
from scipy.stats import norm

from cdn_engine import Rater


def expected_score(lead_in_points):
    return norm.cdf(lead_in_points / (200 * np.sqrt(2)))


@pytest.mark.parametrize(("ranks", "points"), [([1, 2], 1), ([1, 1], 0.5), ([2, 1], 0)])
def test_a_duel_follows_elos_rule_with_k_32(ranks, points):
    rater = Rater("elo", {"home": 0.25})
    rater.set_rating("a", "elo", 1700)
    rater.set_rating("b", "elo", 1450)
    rater.observe(["a", "b"], ranks, home=1)
    change = 32 * (points - expected_score(250 - 50))
    assert 1500 + 200 * rater.skill("a").mean == pytest.approx(1700 + change)
    assert 1500 + 200 * rater.skill("b").mean == pytest.approx(1450 - change)


@pytest.mark.parametrize(("teams", "tolerance"), [(5, 1e-12), (600, 2e-4)])
def test_a_field_counts_as_a_round_robin(teams, tolerance):
    rng, rater = np.random.default_rng(0), Rater("elo", {"field": 0})
    means, ranks = rng.normal(size=teams), rng.integers(0, teams, teams)
    names = [f"p{n}" for n in range(teams)]
    for name, mean in zip(names, means, strict=True):
        rater.set_skill(name, mean, 1)
    rater.observe(names, ranks)
    points = 0.5 + 0.5 * np.sign(ranks - ranks[:, None])
    surprise = (points - expected_score(200 * (means[:, None] - means))).sum(axis=1) / (teams - 1)
    after = [rater.skill(name).mean for name in names]
    assert after == pytest.approx(means + 0.16 * surprise, abs=tolerance)


def test_the_chance_of_a_draw_is_learned_for_each_mode():
    rater = Rater("elo", {"k": 0.005})
    for game in range(600):
        rater.observe(["a", "b"], [[1, 2], [1, 1], [2, 1]][game % 3], mode="chess")
    assert rater.predict(["a", "b"], mode="chess").draw == pytest.approx(1 / 3, abs=0.01)
    assert rater.predict(["a", "b"], mode="go").draw < 0.15

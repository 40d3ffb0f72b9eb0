import numpy as np
import pytest
import trueskill
from scipy.stats import norm, truncnorm

from cdn_engine import Rater

UNIT = 25 / 3


def on_our_scale(rating):
    return (rating.mu - 25) / UNIT, rating.sigma / UNIT


@pytest.mark.parametrize(
    ("teams", "largest", "weighted"), [(2, 1, False), (2, 4, True), (6, 1, False), (4, 3, True)]
)
def test_skills_follow_the_trueskill_package_over_a_season(teams, largest, weighted):
    rng, peer, rater = np.random.default_rng(1), trueskill.TrueSkill(), Rater("trueskill")
    ratings = {name: peer.create_rating() for name in "abcdefghijklmnop"}
    for _ in range(40):
        names = iter(rng.permutation(list(ratings)).tolist())
        sizes = rng.integers(1, largest + 1, teams)
        line_up = sorted(sorted(next(names) for _ in range(size)) for size in sizes)
        ranks = rng.integers(0, teams + 1, teams).tolist()
        weights = [rng.uniform(0.3 if weighted else 1, 1, len(team)).tolist() for team in line_up]
        rater.observe(line_up, ranks, weights=weights)
        groups = [[ratings[name] for name in team] for team in line_up]
        for team, after in zip(line_up, peer.rate(groups, ranks, weights), strict=True):
            ratings.update(zip(team, after, strict=True))
    for name, rating in ratings.items():
        skill = rater.skill(name)
        assert (skill.mean, skill.sd) == pytest.approx(on_our_scale(rating), abs=1e-4)


def test_the_forecast_is_the_usual_formula_given_no_draw():
    rater = Rater("trueskill", {"tau": 0})
    for name, mu, sigma in [("a", 30, 2), ("b", 22, 5), ("c", 41, 3)]:
        rater.set_rating(name, "trueskill", mu, sigma)
    win, loss = rater.predict([["a", "b"], ["c"]]).win
    expected = norm.cdf((30 + 22 - 41) / np.sqrt(4 + 25 + 9 + 3 * (25 / 6) ** 2))
    assert win / (win + loss) == pytest.approx(expected)


@pytest.mark.parametrize("ranks", [[1, 2], [1, 1]])
def test_an_upset_too_large_for_the_package_matches_the_truncated_normal(ranks):
    rater = Rater("trueskill", {"tau": 0, "draw_margin": 0.1})
    rater.set_skill("a", -42, 0.36)
    rater.set_skill("b", -9, 0.26)
    rater.observe(["a", "b"], ranks)
    spread, margin = np.sqrt(0.36**2 + 0.26**2 + 0.5), 0.1 * 0.5 * np.sqrt(2)
    low, high = (margin, np.inf) if ranks == [1, 2] else (-margin, margin)
    shift = truncnorm.mean((low + 33) / spread, (high + 33) / spread)
    assert rater.skill("a").mean == pytest.approx(-42 + 0.36**2 / spread * shift)

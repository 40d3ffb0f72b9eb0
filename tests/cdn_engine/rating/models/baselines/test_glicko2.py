"""Against the worked example of Mark Glickman, "Example of the Glicko-2 system"."""

import math

import pytest

from cdn_engine import Rater

RATINGS = {"player": (1500, 200), "a": (1400, 30), "b": (1550, 100), "c": (1700, 300)}


def started(model):
    rater = Rater(model)
    for name, rating in RATINGS.items():
        rater.set_rating(name, "glicko2", *rating)
    return rater


def points(skill):
    return 1500 + 350 * skill.mean, 350 * skill.sd


def test_glickmans_player_beats_one_and_loses_to_two():
    rater = started("glicko2")
    assert points(rater.skill("c")) == pytest.approx(RATINGS["c"], abs=1e-3)
    rater.observe(["b", "c", "player", "a"], [1, 2, 3, 4])
    # He rounds his working to four places.
    assert points(rater.skill("player")) == pytest.approx((1464.06, 151.52), abs=0.011)
    assert rater._ledger.state.players[0, 3] == pytest.approx(0.05999, abs=1e-5)


@pytest.mark.parametrize("model", ["glicko2", "cdn"])
def test_a_forecast_is_glickmans_expected_score(model):
    """His formula for a game between two players, which counts both deviations."""
    (r_a, rd_a), (r_b, rd_b) = RATINGS["c"], RATINGS["b"]
    g = 1 / math.sqrt(1 + 3 * (rd_a**2 + rd_b**2) / (173.7178 * math.pi) ** 2)
    win, loss = started(model).predict(["c", "b"]).win
    assert win / (win + loss) == pytest.approx(1 / (1 + 10 ** (-g * (r_a - r_b) / 400)), abs=0.01)


def test_idle_periods_widen_the_deviation_as_step_6_says():
    rater = started("glicko2")
    for day in ("2026-01-01", "2026-10-28"):  # ten periods apart; a weight of 0 learns nothing
        rater.observe(["a", "b"], [1, 2], played_at=day, weights={"a": 0})
    expected = math.sqrt(30**2 + 10 * (173.7178 * 0.06) ** 2)
    assert points(rater.skill("a")) == pytest.approx((1400, expected), abs=1e-3)

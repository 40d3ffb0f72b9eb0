from itertools import combinations

import numpy as np
import pytest
from scipy.stats import norm

from cdn_engine.rating.scoring import score
from tests.cdn_engine.rating.leagues import arrays


def random_games(sizes, seed=0):
    """Games of these numbers of teams, with ties, and forecasts that know something."""
    rng = np.random.default_rng(seed)
    teams = sum(sizes)
    mean = rng.normal(size=teams)
    rank = np.round(-mean + rng.normal(size=teams)).astype(np.int64)
    forecast = np.column_stack([mean, np.ones(teams), np.full(teams, 0.25), np.zeros(teams)])
    line_ups = [np.arange(size)[:, None] for size in sizes]
    return arrays(line_ups, rank, team_score=-rank), forecast


def by_definition(games, forecast):
    bounds = zip(games.team_start, games.team_start[1:], strict=False)
    a, b = np.array([pair for ends in bounds for pair in combinations(range(*ends), 2)]).T
    gap = (forecast[a, 0] - forecast[b, 0]) / np.sqrt(2)
    draw = 0.25 * np.exp(-0.3 * gap**2)
    chances = np.array([(1 - draw) * norm.cdf(gap), draw, (1 - draw) * norm.sf(gap)])
    sign = np.sign(games.rank[b] - games.rank[a])
    happened = np.array([sign > 0, sign == 0, sign < 0])
    lead = (gap * sign)[sign != 0]
    gaps = [
        np.bincount((p * 10).astype(int), p - o) for p, o in zip(chances, happened, strict=True)
    ]
    return {
        "pairs": len(a),
        "pair_error": 100 * np.mean(lead < 0),
        "log_loss": -norm.logcdf(lead).mean(),
        "brier": ((chances - happened) ** 2).sum(axis=0).mean(),
        "calibration_error": np.mean([np.abs(gap).sum() / len(a) for gap in gaps]),
    }


@pytest.mark.parametrize(("sizes", "tolerance"), [([2, 3, 4, 7, 2, 256, 257], 1e-9), ([900], 0.02)])
def test_scores_follow_their_definitions_and_a_huge_game_is_sampled_fairly(sizes, tolerance):
    games, forecast = random_games(sizes)
    scores = score(games, forecast, np.zeros(len(sizes), np.int64), 1)
    for name, expected in by_definition(games, forecast).items():
        assert getattr(scores, name)[0] == pytest.approx(expected, rel=tolerance, abs=tolerance / 9)


def test_groups_add_up_and_an_empty_one_is_nan():
    games, forecast = random_games([5, 6, 7, 8])
    split = score(games, forecast, np.array([0, 2, -1, 0]), 3)
    whole = score(games, forecast, np.array([0, 0, -1, 0]), 1)
    assert split.games.tolist() == [2, 0, 1]
    assert split.plus(split).pairs.tolist() == [2 * (10 + 28), 0, 2 * 15]
    assert np.isnan([split.log_loss[1], split.brier[1], split.calibration_error[1]]).all()
    for summed, expected in zip(split.total(), whole, strict=True):
        np.testing.assert_allclose(summed, expected)


def test_equal_chances_are_half_an_error():
    games, forecast = random_games([2])
    games.rank[:], forecast[:, 0] = [1, 2], 0.0
    scores = score(games, forecast, np.array([0]), 1)
    assert (scores.pair_error[0], scores.log_loss[0]) == (50.0, pytest.approx(np.log(2)))


def test_a_group_out_of_range_is_refused():
    with pytest.raises(ValueError, match="group 1"):
        score(*random_games([2]), np.array([1]), 1)

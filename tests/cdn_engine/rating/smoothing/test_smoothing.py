"""The smoother against dense linear algebra, numerical integration and a known truth."""

import numpy as np
import pytest
from scipy.special import ndtr

from benchmarks.drifting import drifting
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.smoothing import smooth
from cdn_engine.rating.smoothing.chains import Chains
from cdn_engine.rating.smoothing.system import Readings, System

NO_MISHAPS = {"h_offset": 12, "h_width": 0.5, "draw_margin": 0.2}


def problem(seed, players=6, games=12):
    """Random fields of teams, and the dense prior covariance and likelihood that they stand for."""
    random = np.random.default_rng(seed)
    player, start, group_start = [], [0], [0]
    for _ in range(games):
        teams = np.array_split(
            random.permutation(players)[: random.integers(3, 7)], random.integers(2, 4)
        )
        for team in teams:
            player += team.tolist()
            start.append(len(player))
        group_start.append(len(start) - 1)
    nodes, count = len(player), len(start) - 1
    chains = Chains(np.array(player), *random.uniform(0.01, 0.9, (3, nodes)), players)
    precision = random.uniform(0.2, 2, count)
    readings = Readings(
        np.array(group_start),
        np.array(start),
        random.uniform(0.3, 1, nodes),
        random.normal(size=count),
        precision,
    )
    lasting, form = np.zeros((2, nodes, nodes))  # each node, from independent standard normals
    for node in range(nodes):
        for before in np.flatnonzero(chains.player[:node] == player[node])[-1:]:
            lasting[node], form[node] = lasting[before], chains.kept[node] * form[before]
        lasting[node, node], form[node, node] = np.sqrt([chains.drift[node], chains.fresh[node]])
    sums = np.zeros((count, nodes))
    sums[np.repeat(np.arange(count), np.diff(start)), np.arange(nodes)] = readings.weight
    offsets = np.repeat(np.eye(games), np.diff(group_start), axis=0)
    weights = np.linalg.inv(np.diag(1 / precision) + 1e7 * offsets @ offsets.T)
    covariance = np.linalg.inv(
        np.linalg.inv(lasting @ lasting.T + form @ form.T) + sums.T @ weights @ sums
    )
    return (
        System(chains, [readings]),
        covariance @ sums.T @ weights @ readings.value,
        np.diag(covariance),
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_linear_problem_agrees_with_a_dense_solution(seed):
    system, mean, variance = problem(seed)
    assert system.mean(1e-9).x == pytest.approx(mean, abs=1e-5)
    found = system.variance(1500, np.random.default_rng(0), centred=False)
    assert found == pytest.approx(variance, rel=0.1)


def test_two_fixed_players_agree_with_the_exact_posterior():
    games = drifting(3, games=12, players=2).games
    model = Cdn({"static": 1, "groups": 0, **NO_MISHAPS})
    mean, _ = smooth(model, model.grow(None, 2, [""], 1), games)
    wins, gap = int((games.rank[::2] == 1).sum()), np.linspace(-10, 10, 4001)
    posterior = (
        np.exp(-(gap**2) / 4) * ndtr(gap / 2**0.5) ** wins * ndtr(-gap / 2**0.5) ** (12 - wins)
    )
    assert wins != 6
    assert mean[::2] - mean[1::2] == pytest.approx(gap @ posterior / posterior.sum(), abs=0.05)


def test_it_is_nearer_the_truth_than_the_live_rating_and_knows_how_near():
    figures = []
    for seed in range(4):
        league = drifting(seed)
        model = Cdn().fitted(league.games.between(0, 2000), [""])
        live = model.rate(model.grow(None, 40, [""], 1), league.games)
        smoothed = smooth(model, model.grow(None, 40, [""], 1), league.games)
        figures.append([*league.judge(live.mean, live.sd), *league.judge(*smoothed)])
    live_error, _, error, covered = np.mean(figures, axis=0)
    assert error <= 0.85 * live_error
    assert 0.85 <= covered <= 0.95

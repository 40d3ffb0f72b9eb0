"""The compiled game against the general network, which sums over subsets with no convolution."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import log_ndtr, ndtr

from cdn_engine import GaussianFactor, Interval, Network
from cdn_engine.rating.models.paper import Paper

INF = np.inf
BASE = {"mu": 3, "sigma": 2, "beta": 3, "noise": 1.5, "width": 0.6, "rho": -0.4}
CUTS = {"cutpoint_1": 6, "cutpoint_2": 9.5}
SKILLS = [(3, 3), (4, 1.5), (2, 2), (5, 2.5), (3, 1), (4.5, 2), (1, 3)]
FIGURE_7A = [{0: 1, 1: 3.5}, {2: 2, 3: 6}, {4: 3, 5: 5.5, 6: 2.5}]
RANKS = [Interval(-INF, 1), Interval(1, 2), Interval(2, INF)]


def game_network(p, teams):
    """Two cutpoints lie on a line, so the rank 1 + (T - theta_1) / gap of a team's noisy sum T is
    Gaussian together with its players, and equation 15 is a Gaussian CDF. g_n is factor n."""
    gap, factors = p["cutpoint_2"] - p["cutpoint_1"], []
    for n, team in enumerate(teams):
        size = len(team)
        mix = np.vstack([np.eye(size, size + 1), np.full(size + 1, 1 / gap)])
        mean = mix @ np.append(np.full(size, p["mu"]), gap - p["cutpoint_1"])
        root = mix * np.append(np.full(size, p["sigma"]), p["noise"])
        factors.append(GaussianFactor([*(f"x{k}" for k in team), f"r{n}"], mean, root @ root.T))
    cov = p["width"] ** 2 * np.array([[1, p["rho"]], [p["rho"], 1]])
    factors += [GaussianFactor([f"r{n}", f"r{n + 1}"], [n + 1, n + 2], cov) for n in range(2)]
    for k in (k for team in teams for k in team):
        factors.append(GaussianFactor([f"x{k}"], [SKILLS[k][0]], [[SKILLS[k][1] ** 2]]))
    return Network(factors)


def worst_gap(make_games, p, teams, ranks):
    """The largest gap between the kernel's new s_k and s_k times the network's message."""
    model = Paper(p)
    state = model.grow(None, len(SKILLS), [""], 1)
    for k, skill in enumerate(SKILLS):
        model.set_skill(state, k, *skill)
    model.rate(state, make_games([teams]))
    grid, after = model.skill_functions(state)
    at = np.unique(np.searchsorted(grid, np.linspace(1, 8, 4)))
    network, gaps = game_network(p, teams), []
    observed = {f"x{k}": x for team in teams for k, x in team.items() if not np.isnan(x)}
    observed |= {f"r{n}": rank for n, rank in enumerate(ranks)}
    for n, team in enumerate(teams):
        for k in team:
            asked = {f"x{k}": Interval(high=np.append(grid[at], INF))}
            mu = network.messages(observed | asked)[n, f"x{k}"].log_mu
            expected = ndtr((grid[at] - SKILLS[k][0]) / SKILLS[k][1]) * np.exp(mu[:-1] - mu[-1])
            gaps.append(np.abs(after[k, at] - expected).max())
    return max(gaps)


@pytest.mark.parametrize(("points", "tolerance"), [(129, 5e-4), (2049, 2e-5)])
def test_the_game_of_figure_7a_agrees_with_the_general_network(make_games, points, tolerance):
    assert worst_gap(make_games, BASE | CUTS | {"points": points}, FIGURE_7A, RANKS) < tolerance


@pytest.mark.parametrize(
    ("change", "teams", "ranks"),
    [
        ({}, [{0: 1}, {1: 4}, {2: 7}], RANKS),
        ({}, [{0: 1}, {1: 2, 2: 5}, {3: 7}], [RANKS[0], Interval(1, INF), Interval(1, INF)]),
        ({}, [{0: 1, 1: np.nan}, {2: 2, 3: 6}, {4: 3, 5: 6}], RANKS),
        ({"noise": 0.4, "rho": 0.7}, [{0: 1, 1: 3}, {2: 2, 3: 6}, {4: 3, 5: 14}], RANKS),
        ({"noise": 9, "width": 3}, [{0: -9, 1: 3}, {2: 2, 3: 6}, {4: 3, 5: 9}], RANKS),
        ({"mu": 12, "sigma": 1}, [{0: 1, 1: 3}, {2: 2, 3: 6}, {4: 3, 5: 9}], RANKS),
        ({"mu": -6, "sigma": 1}, [{0: 1, 1: 3}, {2: 2, 3: 6}, {4: 3, 5: 9}], RANKS),
    ],
    ids=["alone", "tie", "score unknown", "sharp", "blunt", "far below mu", "far above mu"],
)
def test_other_games_agree_with_the_general_network(make_games, change, teams, ranks):
    assert worst_gap(make_games, BASE | CUTS | change | {"points": 2049}, teams, ranks) < 1e-3


def test_a_loser_far_below_mu_lands_where_the_closed_form_says(make_games):
    """At the published settings the teammates are points, and a Gaussian is cut 500 deviations
    out, which leaves the product of two Gaussians."""
    p = {"mu": 20, "rho": -0.1, "beta": 10, "sigma": 0.027, "noise": 0.027, "width": 0.027}
    model = Paper(p | {"cutpoint_1": 3, "points": 4097})
    state = model.grow(None, 8, [""], 1)
    model.rate(state, make_games([[{0: 0, 1: 0, 2: 1, 3: 1}, {4: 2, 5: 2, 6: 0, 7: 0}]]))
    grid, after = model.skill_functions(state)
    step = np.exp(np.log(after + 1e-300) - log_ndtr((grid - 20) / 10))
    medians = [grid[np.searchsorted(step[k] > 0.5, True)] for k in (0, 2)]
    assert_allclose(medians, [(20 + 3 - 2) / 2, (20 + 3 - 1) / 2], atol=0.05)

from itertools import combinations, pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm

from cdn_engine import GaussianFactor, GumbelFactor, Interval, Network, TableFactor


def unrelated(edges):
    return Network(GaussianFactor([f"x{a}", f"x{b}"], [0, 0], np.eye(2)) for a, b in edges)


def log_density_of_maxima(network, x):
    """With no correlation, each variable is the largest of one normal draw for each factor."""
    counts = np.unique([name for f in network.factors for name in f.variables], return_counts=True)
    return sum(np.log(n) + norm.logpdf(x) + (n - 1) * norm.logcdf(x) for n in counts[1])


def test_a_chain_of_ten_thousand_has_the_exact_log_density():
    network = unrelated(pairwise(range(10_000)))
    found = network.logpdf(dict.fromkeys(network.variables, -3.0))
    assert_allclose(found, log_density_of_maxima(network, -3.0), rtol=1e-11)


def test_a_lattice_is_exact_far_beyond_brute_force():
    cells = np.arange(6 * 20).reshape(6, 20)
    network = unrelated([edge for line in (*cells, *cells.T) for edge in pairwise(line)])
    found = network.logpdf(dict.fromkeys(network.variables, 0.4))
    assert_allclose(found, log_density_of_maxima(network, 0.4), rtol=1e-11)


def test_too_wide_a_graph_is_refused_but_its_cdf_is_not():
    network = unrelated(combinations(range(15), 2))
    point = dict.fromkeys(network.variables, 2.0)
    with pytest.raises(ValueError, match=r"15 observed variables.*limit on this width is 14"):
        network.pdf(point)
    with pytest.raises(ValueError, match="has a cycle"):
        network.messages(point)
    assert_allclose(network.cdf(point), norm.cdf(2.0) ** (15 * 14))


@pytest.mark.parametrize("edges", [[(0, 1), (1, 2)], [(0, 1), (1, 2), (2, 0)]])
def test_arrays_broadcast_and_may_mix_exact_with_censored(edges, monkeypatch):
    monkeypatch.setattr("cdn_engine.network.inference._TERMS_AT_ONCE", 200)
    network = Network(GumbelFactor([f"x{a}", f"x{b}"], [0, 1], [1, 2], 0.5) for a, b in edges)
    rows, low, high = [-1.0, 2.0], [0.5, 0.5, -np.inf], [0.5, np.inf, 0.5]
    observed = {"x0": np.c_[rows], "x1": Interval(low, high)}
    kinds = [0.5, Interval(low=0.5), Interval(high=0.5)]
    expected = [[network.cdf({"x2": 1}, {"x0": x, "x1": kind}) for kind in kinds] for x in rows]
    assert_allclose(network.cdf({"x2": 1}, observed), expected)
    assert_allclose(network.conditionals(observed)["x2"].cdf(1), expected)
    assert isinstance(expected[0][0], float)
    assert network.pdf({"x0": []}).shape == (0,)


def test_a_message_of_zero_divides_nothing():
    """Equation 12 would give 0 / 0 here."""
    network = Network([TableFactor(["a"], [0, 0, 1]), TableFactor(["a"], [0.5, 0.7, 1])])
    assert network.pdf({"a": [0, 1, 2]}).tolist() == [0, 0, 1]
    with pytest.raises(ValueError, match="probability 0"):
        Network([*network.factors, TableFactor(["b"], [1])]).cdf({"b": 0}, given={"a": 0})


@pytest.mark.parametrize(
    ("query", "message"),
    [
        (lambda net: net.cdf({"hieght": 1}), "no variable 'hieght'.*'height'"),
        (lambda net: net.pdf({"height": np.nan}), "'height' holds NaN"),
        (lambda net: net.pdf({"height": "tall"}), "not numeric"),
        (lambda net: net.pdf({"height": Interval(2, 1)}), "low above high"),
        (lambda net: net.pdf({"grade": 0.5}), "states 0 to 1"),
        (lambda net: net.pdf({"grade": [0, 1], "height": [1, 2, 3]}), "do not broadcast"),
        (lambda net: net.cdf({"grade": 0}, {"grade": 1}), "name it once"),
        (lambda net: net.independent(["grade"], ["grade"]), "name it once"),
        (lambda net: net.sample(-1), "whole number"),
    ],
)
def test_a_bad_query_says_what_is_wrong(query, message):
    network = Network([GaussianFactor(["height"], [0], [[1]]), TableFactor(["grade"], [0.5, 1])])
    with pytest.raises(ValueError, match=message):
        query(network)

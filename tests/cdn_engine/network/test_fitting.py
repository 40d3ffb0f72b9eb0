import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose
from scipy.stats import CensoredData, norm

from cdn_engine import GaussianFactor, GumbelFactor, Interval, Network, TableFactor


@pytest.mark.parametrize("unit", [1e-3, 1e3])
def test_one_gaussian_gets_the_sample_moments_at_any_scale(unit):
    x = unit * np.random.default_rng(0).multivariate_normal([3, -1], [[2, 1], [1, 3]], 60)
    start = Network([GaussianFactor(["a", "b"], [0, 0], np.eye(2))])
    (found,) = start.fit({"a": x[:, 0], "b": x[:, 1]}).factors
    assert_allclose(found.mean, x.mean(axis=0), rtol=2e-3)
    assert_allclose(found.cov, np.cov(x.T, ddof=0), rtol=2e-3)


def test_censored_data_give_what_scipy_gives():
    x = np.random.default_rng(0).normal(1, 2, 400)
    low = np.where(x > 2, 2, np.where(x < 0, np.floor(x), x))
    high = np.where(x > 2, np.inf, np.where(x < 0, np.ceil(x), x))
    (found,) = Network([GaussianFactor(["x"], [0], [[1]])]).fit({"x": Interval(low, high)}).factors
    expected = norm.fit(CensoredData.interval_censored(low, high))
    assert_allclose([found.mean[0], np.sqrt(found.cov[0, 0])], expected, rtol=1e-3)


def test_a_chain_is_recovered_from_censored_samples_with_gaps():
    covs = [[1, 0.7], [0.7, 1]], [[2, -0.8], [-0.8, 1]]
    scopes, means = (["x", "y"], ["y", "z"]), ([0, 0], [0, 1])
    data = Network(map(GaussianFactor, scopes, means, covs)).sample(1500, seed=1)
    data["x"][::5] = np.nan
    data["z"] = Interval(np.minimum(data["z"], 2), np.where(data["z"] > 2, np.inf, data["z"]))
    found = Network(GaussianFactor(scope, [0, 0], np.eye(2)) for scope in scopes).fit(data)
    assert_allclose([factor.mean for factor in found.factors], means, atol=0.15)
    assert_allclose([factor.cov for factor in found.factors], covs, atol=0.25)


def test_a_cycle_is_recovered_and_a_fixed_factor_stays():
    scopes, alphas = (["x", "y"], ["y", "z"], ["z", "x"]), (0.3, 0.5, 0.4)
    truth = [GumbelFactor(s, [0, 0.5], [1, 1], a) for s, a in zip(scopes, alphas, strict=True)]
    start = Network([truth[0], *(GumbelFactor(s, [0, 0], [2, 2], 0.8) for s in scopes[1:])])
    found = start.fit(Network(truth).sample(1500, seed=0), fixed=[0]).factors
    assert found[0] is truth[0]
    assert_allclose([factor.alpha for factor in found], alphas, atol=0.07)
    assert_allclose([factor.location for factor in found], [[0, 0.5]] * 3, atol=0.2)


def test_one_table_gets_the_frequencies():
    start = Network([TableFactor(["a", "b"], [[0.25, 0.5], [0.5, 1]])])
    (found,) = start.fit(pl.DataFrame({"a": [0, 0, 0, 1, 1], "b": [0, 0, 1, 1, 1]})).factors
    assert_allclose(found.values, [[0.4, 0.6], [0.4, 1]], atol=2e-3)


def test_a_likelihood_with_no_maximum_is_an_error():
    with pytest.raises(RuntimeError, match="did not converge"):
        Network([GaussianFactor(["x"], [0], [[1]])]).fit({"x": [2.0, 2.0, 2.0]})

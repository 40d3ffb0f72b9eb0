import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.special import gammaln, log_ndtr, logsumexp
from scipy.stats import gumbel_r, multivariate_normal, norm

from cdn_engine import Factor, GaussianFactor, GumbelFactor, Interval, Network, TableFactor


class Logistic(Factor):
    """Gumbel's multivariate logistic, 1 / (1 + sum exp(shift - x)), as a user would write it."""

    def __init__(self, variables, shift=0.0):
        super().__init__(variables)
        self.shift = shift

    def log_derivative(self, x, wrt):
        log_total = np.logaddexp(0.0, np.logaddexp.reduce(self.shift - x, axis=1))
        order = wrt.sum()
        slopes = (self.shift - x[:, wrt]).sum(axis=1)
        return gammaln(order + 1) + slopes - (order + 1) * log_total

    @property
    def parameters(self):
        return np.array([self.shift])

    def with_parameters(self, parameters):
        return Logistic(self.variables, parameters[0])


class Curve(Factor):
    def __init__(self, value, slope):
        super().__init__(["x"])
        self.value, self.slope = value, slope

    def log_derivative(self, x, wrt):
        return np.log((self.slope if wrt[0] else self.value)(x[:, 0]))


def equicorrelated(size, rho):
    names = [f"x{i}" for i in range(size)]
    return Network([GaussianFactor(names, np.zeros(size), np.where(np.eye(size), 1, rho))])


@pytest.mark.parametrize(
    ("size", "tolerance"), [(2, 1e-12), (3, 1e-9), (4, 1e-8), (6, 1e-5), (8, 1e-4), (12, 1e-4)]
)
def test_the_gaussian_orthant_at_correlation_a_half_is_one_over_n_plus_one(size, tolerance):
    network = equicorrelated(size, 0.5)
    found = network.cdf(dict.fromkeys(network.variables, 0))
    assert_allclose(found, 1 / (size + 1), rtol=tolerance)


@pytest.mark.parametrize("size", [2, 3, 4])
@pytest.mark.parametrize("x", [-60, -8, 1])
def test_gaussian_tails_agree_with_the_integral_over_a_common_cause(size, x):
    network, t = equicorrelated(size, 0.36), np.arange(-120, 20, 0.05)
    expected = logsumexp(norm.logpdf(t) + size * log_ndtr((x - 0.6 * t) / 0.8), b=0.05)
    assert_allclose(network.logcdf(dict.fromkeys(network.variables, x)), expected, atol=1e-7)


@pytest.mark.parametrize(("size", "tolerance"), [(3, 1e-10), (4, 1e-10), (5, 1e-6), (9, 1e-4)])
def test_gaussians_with_correlations_of_both_signs_agree_with_that_integral(size, tolerance):
    rng, t = np.random.default_rng(size), np.arange(-20, 20, 0.05)
    pull, x, names = rng.uniform(-0.9, 0.9, size), rng.normal(size=size), list("abcdefghi")[:size]
    given = log_ndtr((x - np.outer(t, pull)) / np.sqrt(1 - pull**2)).sum(axis=1)
    factor = GaussianFactor(names, np.zeros(size), np.where(np.eye(size), 1, np.outer(pull, pull)))
    found = Network([factor]).logcdf(dict(zip(names, x, strict=True)))
    assert_allclose(found, logsumexp(norm.logpdf(t) + given, b=0.05), rtol=0, atol=tolerance)


def test_gaussian_mixed_derivatives_are_integrals_of_the_density():
    rng = np.random.default_rng(0)
    root, mean, x = rng.normal(size=(4, 4)), rng.normal(size=4), rng.normal(size=4)
    density = multivariate_normal(mean, root @ root.T).pdf
    factor = GaussianFactor(list("abcd"), mean, root @ root.T)
    assert_allclose(np.exp(factor.log_derivative(x[None], np.ones(4, bool))), density(x))
    expected = quad(lambda t: density([x[0], t, *x[2:]]), -30, x[1], epsabs=0)[0]
    assert_allclose(np.exp(factor.log_derivative(x[None], np.arange(4) != 1)), expected)


@pytest.mark.parametrize(
    "factor",
    [
        GaussianFactor(["x", "y"], [0, 1], [[1, -0.6], [-0.6, 2]]),
        GumbelFactor(["x", "y"], [0, 1], [1, 2], 0.4),
        Logistic(["x", "y"]),
    ],
    ids=repr,
)
def test_a_narrow_interval_is_its_width_times_the_density(factor):
    network, x, width = Network([factor, factor]), np.array([-2.0, 0.5, 9.0]), 2.0**-40
    found = network.logpdf({"x": Interval(x, x + width), "y": 0.3})
    assert_allclose(found, network.logpdf({"x": x, "y": 0.3}) + np.log(width), atol=1e-8)


def test_gumbel_variables_are_independent_at_alpha_one():
    network = Network([GumbelFactor(list("abc"), [0, 1, 2], [1, 2, 3], 1.0)])
    expected = gumbel_r.logpdf([0.5, 0, 4], [0, 1, 2], [1, 2, 3]).sum()
    assert_allclose(network.logpdf({"a": 0.5, "b": 0, "c": 4}), expected)


def test_a_users_factor_is_evaluated_sampled_and_fitted():
    network = Network([Logistic(["x", "y"], 1.0)])
    assert_allclose(network.pdf({"x": 1, "y": 1}), 2 / 27)
    assert_allclose(network.pdf({"x": Interval(low=1), "y": Interval(low=1)}), 1 / 3)
    draws = network.sample(3000, seed=0)
    assert np.mean((draws["x"] <= 1) & (draws["y"] <= 1)) == pytest.approx(1 / 3, abs=0.03)
    assert Network([Logistic(["x", "y"])]).fit(draws).factors[0].shift == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: TableFactor(["a"], [0.2, 0.9]), r"TableFactor\(\['a'\]\).*equation 6"),
        (lambda: TableFactor(["a", "b"], [[0.1, 0.8], [0.8, 1]]), r"equation 8.*'a': 1, 'b': 1"),
        (lambda: TableFactor(["a", "b"], [0.1, 1]), "one axis for each variable"),
        (lambda: GumbelFactor(["a"], [0], [1], 1.5), "GumbelFactor.*equation 8"),
        (lambda: GaussianFactor(["a", "b"], [0, 0], [[1, 1], [1, 1]]), "not positive definite"),
        (lambda: GaussianFactor(["a", "b"], [0, 0], [[1, 0], [0.5, 1]]), "not symmetric"),
        (lambda: GaussianFactor(["a"], [np.nan], [[1]]), "mean holds NaN"),
        (lambda: GaussianFactor("ab", [0], [[1]]), "give a list"),
        (lambda: GaussianFactor(["a", "a"], [0, 0], np.eye(2)), "twice"),
        (lambda: Curve(lambda x: 2 * norm.cdf(x), norm.pdf), "Factor 0, Curve.*equation 6"),
        (lambda: Curve(lambda x: (1 + norm.cdf(x)) / 2, norm.pdf), "'x'.*equation 7.*Curve"),
        (lambda: Curve(lambda x: norm.cdf(x) + 3 * norm.pdf(x), norm.pdf), "Curve.*equation 8"),
    ],
)
def test_an_invalid_factor_is_named_with_its_condition(make, message):
    with pytest.raises(ValueError, match=message):
        Network([make()])


def test_one_factor_that_vanishes_is_enough_for_a_variable():
    floor = Curve(lambda x: (1 + norm.cdf(x)) / 2, lambda x: norm.pdf(x) / 2)
    network = Network([floor, GaussianFactor(["x"], [0], [[1]])])
    assert_allclose(network.pdf({"x": 0}), norm.pdf(0))
    assert np.mean(network.sample(4000, seed=0)["x"] <= 0) == pytest.approx(0.375, abs=0.03)

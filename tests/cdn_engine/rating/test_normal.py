import numpy as np
import pytest
from scipy.stats import norm

from cdn_engine.rating import normal


def test_density_and_both_tails_have_a_small_relative_error():
    x = np.random.default_rng(0).uniform(-normal.EDGE, normal.EDGE, 2000)
    expected = np.column_stack([norm.pdf(x), norm.cdf(x), norm.sf(x)])
    np.testing.assert_allclose([normal.at(point) for point in x], expected, rtol=1e-7)


def test_points_beyond_the_edge_stay_inside_the_table():
    assert normal.at(np.inf) == normal.at(1e300) == normal.at(np.nan) == normal.at(normal.EDGE)


@pytest.mark.parametrize("side", [-1, 1])
def test_a_mass_far_out_does_not_cancel(side):
    low, high = sorted([9 * side, 10 * side])
    mass = normal.mass(normal.at(low), normal.at(high))
    assert mass == pytest.approx(norm.sf(9) - norm.sf(10), rel=1e-7, abs=0)


@pytest.mark.parametrize("parts", [2, 7, 48, 49, 50, 1_000_000])
def test_quantiles_match_scipy(parts):
    chosen = np.unique(np.linspace(1, parts - 1, 51).round().astype(int))
    found = [normal.quantile(part, parts) for part in chosen]
    np.testing.assert_allclose(found, norm.ppf(chosen / parts), atol=1e-7)

"""DSP and elimination against brute force, on seeded random graphs of mixed variables."""

from itertools import combinations, product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import ndtr, owens_t

from cdn_engine import GaussianFactor, GumbelFactor, Interval, Network, TableFactor

LEVELS = 3
STEP = 0.02
# A central difference of sixth order, as (offset, weight).
STENCIL = [(k * STEP, w / (60 * STEP)) for k, w in [(1, 45), (2, -9), (3, 1)]]
STENCIL += [(-offset, -weight) for offset, weight in STENCIL]


def random_network(rng, size, extra):
    """A random tree or forest, with `extra` factors that close cycles, and its discrete names."""
    names = [f"v{i}" for i in range(size)]
    discrete = {name for name in names if rng.random() < 0.4}
    scopes, placed = [[name] for name in names if name in discrete or rng.random() < 0.3], 1
    scopes.append(names[:1])
    while placed < size:
        fresh = names[placed : placed + rng.integers(1, 3)]
        joined = extra > 0 or rng.random() < 0.9
        scopes.append(fresh + [names[rng.integers(placed)]] * int(joined))
        placed += len(fresh)
    scopes += [list(rng.choice(names, 2, replace=False)) for _ in range(extra)]
    return Network([random_factor(rng, scope, discrete) for scope in scopes]), discrete


def random_factor(rng, scope, discrete):
    size = len(scope)
    if discrete.issuperset(scope):
        values = rng.random((LEVELS,) * size) ** 3
        for axis in range(size):
            values = values.cumsum(axis)
        return TableFactor(scope, values / values.flat[-1])
    centre, scale = rng.normal(0, 0.5, size), rng.uniform(0.8, 1.5, size)
    if size > 2 or rng.random() < 0.3:
        return GumbelFactor(scope, centre, scale, rng.uniform(0.5, 0.8))
    rho = rng.choice([-1, 1]) * rng.uniform(0.4, 0.7)
    return GaussianFactor(scope, centre, np.outer(scale, scale) * np.where(np.eye(size), 1, rho))


def factor_value(factor, x):
    """Each family's CDF from its definition, and Owen's formula for the bivariate normal."""
    if isinstance(factor, TableFactor):
        states = np.floor(np.clip(x, -1, LEVELS - 1)).astype(int) + 1
        return np.pad(factor.values, (1, 0))[tuple(states.T)]
    x = np.clip(x, -40, 40)
    if isinstance(factor, GumbelFactor):
        inner = np.exp(-(x - factor.location) / (factor.scale * factor.alpha)).sum(axis=1)
        return np.exp(-(inner**factor.alpha))
    sd = np.sqrt(factor.cov.diagonal())
    z = (x - factor.mean) / sd
    if len(sd) == 1:
        return ndtr(z[:, 0])
    (h, k), rho = z.T, factor.cov[0, 1] / sd.prod()
    owen = sum(owens_t(a, (b / a - rho) / np.sqrt(1 - rho**2)) for a, b in [(h, k), (k, h)])
    return (ndtr(h) + ndtr(k) - (h * k < 0)) / 2 - owen


def brute_force(network, discrete, observed):
    """Differences of the whole product, which know nothing of its graph."""
    rules = [rule(observed.get(name), name in discrete) for name in network.variables]
    corners = np.array(list(product(*rules)), dtype=float)
    terms = corners[..., 1].prod(axis=1)
    for factor in network.factors:
        columns = [network.variables.index(name) for name in factor.variables]
        terms *= factor_value(factor, corners[:, columns, 0])
    return terms.sum()


def rule(value, discrete):
    if value is None:
        return [(np.inf, 1)]
    if not discrete and not isinstance(value, Interval):
        return [(value + offset, weight) for offset, weight in STENCIL]
    ends = (value.high, value.low) if isinstance(value, Interval) else (value, value - 1)
    if discrete:
        ends = [-np.inf if e < 0 else np.inf if e >= LEVELS - 1 else np.floor(e) for e in ends]
    return list(zip(ends, (1, -1), strict=True))


def random_observations(rng, network, discrete):
    observed, derivatives = {}, 0
    for name in network.variables:
        x = int(rng.integers(LEVELS - 1)) if name in discrete else rng.normal(0.7, 0.5)
        kinds = [x, x, x, Interval(x - 1, x + 1), Interval(high=x), Interval(low=x), None]
        # Past three derivatives, brute force has too few digits left to be a reference.
        kind = rng.integers(3 * (derivatives == 3 and name not in discrete), len(kinds))
        derivatives += kind < 3 and name not in discrete
        if kinds[kind] is not None:
            observed[name] = kinds[kind]
    return observed


@pytest.mark.parametrize("extra", [0, 4], ids=["forest", "cycles"])
@pytest.mark.parametrize("seed", range(25))
def test_probabilities_agree_with_brute_force(seed, extra):
    rng = np.random.default_rng(seed)
    network, discrete = random_network(rng, 6, extra)
    observed = random_observations(rng, network, discrete)
    expected = brute_force(network, discrete, observed)
    assert_allclose(network.pdf(observed), expected, rtol=1e-5)


@pytest.mark.parametrize("extra", [0, 3], ids=["forest", "cycles"])
@pytest.mark.parametrize("seed", range(8))
def test_every_conditional_agrees_with_brute_force(seed, extra):
    rng = np.random.default_rng(100 + seed)
    network, discrete = random_network(rng, 5, extra)
    observed = random_observations(rng, network, discrete)
    for name, conditional in network.conditionals(observed).items():
        others = {other: value for other, value in observed.items() if other != name}
        joint = [brute_force(network, discrete, others | {name: Interval(high=x)}) for x in (0, 1)]
        expected = np.array(joint) / brute_force(network, discrete, others)
        assert_allclose(conditional.cdf([0, 1]), expected, rtol=1e-5, atol=1e-8)
        assert_allclose(network.cdf({name: [0, 1]}, others), expected, rtol=1e-5, atol=1e-8)
        assert_allclose(conditional.pdf(1), network.pdf({name: 1}, others), rtol=1e-10)


@pytest.mark.parametrize("extra", [0, 2], ids=["forest", "cycles"])
@pytest.mark.parametrize("seed", range(4))
def test_independence_queries_agree_with_the_numbers(seed, extra):
    rng = np.random.default_rng(200 + seed)
    network, _ = random_network(rng, 6, extra)
    draws, answers = network.sample(30, rng), set()
    for a, b in combinations(network.variables, 2):
        given = {n: draws[n] for n in network.variables if n not in (a, b) and rng.random() < 0.4}
        first, second = {a: draws[a]}, {b: draws[b]}
        apart = network.logpdf(first, given) + network.logpdf(second, given)
        gap = np.abs(network.logpdf(first | second, given) - apart).max()
        answers.add(answer := network.independent([a], [b], given))
        assert answer == (gap < 1e-10)
    assert answers == {True, False}


@pytest.mark.parametrize("seed", range(6))
def test_messages_are_the_derivatives_of_the_subtree_behind_them(seed):
    rng = np.random.default_rng(300 + seed)
    network, discrete = random_network(rng, 5, 0)
    observed = random_observations(rng, network, discrete)
    messages = network.messages(observed)
    assert len(messages) == 2 * sum(len(factor.variables) for factor in network.factors)
    for (source, target), message in messages.items():
        name = source if isinstance(source, str) else target
        behind = [network.factors[index] for index in factors_behind(messages, source, target)]
        value = observed.get(name, Interval())
        top = Interval(high=value.high if isinstance(value, Interval) else value)
        mu = lam = None
        if behind:
            mu = brute_force(Network(behind), discrete, observed | {name: top})
            lam = brute_force(Network(behind), discrete, observed | {name: value})
        assert_allclose(message.mu, mu if behind else 1.0, rtol=1e-5)
        if behind and value != top and (name not in discrete or rule(value, True)[1][0] >= 0):
            assert_allclose(message.lam, lam, rtol=1e-5)
        if not behind:
            assert message.lam == 0.0


def factors_behind(edges, source, target):
    found = [source] if isinstance(source, int) else []
    for start, end in edges:
        if end == source and start != target:
            found += factors_behind(edges, start, end)
    return found


@pytest.mark.parametrize("extra", [0, 3], ids=["forest", "cycles"])
def test_samples_follow_the_cdf(extra):
    rng = np.random.default_rng(7)
    network, discrete = random_network(rng, 5, extra)
    draws = network.sample(40_000, seed=1)
    for names in [*combinations(network.variables, 2), network.variables]:
        share = np.mean(np.all([draws[name] <= 1 for name in names], axis=0))
        expected = brute_force(network, discrete, dict.fromkeys(names, Interval(high=1)))
        assert share == pytest.approx(expected, abs=0.01)

"""The example of section 1.1, with the numbers as the paper prints them."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose

from cdn_engine import Network, TableFactor

NAMES = ["x1", "x2", "x3", "x4"]
COUNTS = [343, 392, 105, 168, 105, 120, 87, 120, 49, 56, 15, 24, 63, 72, 33, 48]
A = [[7 / 10, 4 / 5], [4 / 5, 1]]
C = [[7 / 18, 5 / 6], [4 / 9, 1]]
NETWORK = Network(
    [TableFactor(["x1", "x2"], A), TableFactor(["x2", "x3"], A), TableFactor(["x3", "x4"], C)]
)


def test_the_joint_table():
    states = np.array(list(product([0, 1], repeat=4)))
    found = NETWORK.pdf(dict(zip(NAMES, states.T, strict=True)))
    assert_allclose(found, np.array(COUNTS) / 1800, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("x2", "total", "joint", "of_margins"),
    [
        (0, 384, [245, 91, 35, 13], [245, 91, 35, 13]),
        (1, 216, [75, 69, 45, 27], [80, 64, 40, 32]),
    ],
)
def test_the_conditional_table(x2, total, joint, of_margins):
    x1, x3, given = {"x1": [0, 0, 1, 1]}, {"x3": [0, 1, 0, 1]}, {"x2": x2}
    assert_allclose(NETWORK.pdf(x1 | x3, given), np.array(joint) / total, rtol=0, atol=1e-12)
    found = NETWORK.pdf(x1, given) * NETWORK.pdf(x3, given)
    assert_allclose(found, np.array(of_margins) / total, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("a", "b", "given", "independent"),
    [
        ("x1", "x3", ["x2"], False),
        ("x2", "x4", ["x3"], False),
        ("x1", "x2", [], False),
        ("x2", "x3", [], False),
        ("x3", "x4", [], False),
        ("x1", "x4", [], True),
        ("x1", "x3", [], True),
        ("x2", "x4", [], True),
        ("x1", "x4", ["x2"], True),
        ("x1", "x4", ["x2", "x3"], False),
    ],
)
def test_each_listed_independence_holds_in_the_graph_and_in_the_numbers(a, b, given, independent):
    grid = dict(zip(NAMES, np.indices((2, 2, 2, 2)), strict=True))
    first, second, known = {a: grid[a]}, {b: grid[b]}, {name: grid[name] for name in given}
    apart = NETWORK.pdf(first, known) * NETWORK.pdf(second, known)
    gap = np.abs(NETWORK.pdf(first | second, known) - apart).max()
    assert NETWORK.independent([a], [b], given) is independent
    assert gap < 1e-12 if independent else gap > 1e-4

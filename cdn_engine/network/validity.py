"""The conditions under which a product of factors is a CDF (equations 6 to 8).

The built-in families prove them in their constructors. A user's factor can only be probed: here
on a fixed set of points, and later at every point at which it is evaluated.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .arrays import Floats
from .factors.factor import Factor
from .graph import Graph

_TOLERANCE = 1e-9
_PROBES = np.array([-100.0, -10.0, -3.0, -1.5, -0.7, -0.2, 0.1, 0.4, 0.8, 1.5, 3.0, 10.0, 100.0])
_PROBED_POINTS = 200
_PROBED_ORDER = 3


def check_validity(graph: Graph, factors: Sequence[Factor]) -> None:
    """Raise a ValueError that names the first factor to break a condition, and the condition."""
    for index, factor in enumerate(factors):
        if not factor._proven:
            _check_limit(f"Factor {index}, {factor!r},", factor)
            _check_monotone(f"Factor {index}, {factor!r},", factor)
    for name, indices in graph.factors_of.items():
        if not any(_vanishes(factors[index], name) for index in indices):
            listed = " or ".join(f"factor {index}, {factors[index]!r}," for index in indices)
            raise ValueError(
                f"{name!r} breaks negative convergence (equation 7): {listed} must fall to 0 as "
                f"{name!r} falls to minus infinity. Change one, or add a factor that does."
            )


def _value(factor: Factor, x: Floats) -> Floats:
    return np.exp(factor._quiet_derivative(x, np.zeros(x.shape[1], dtype=np.bool_)))


def _check_limit(label: str, factor: Factor) -> None:
    limit = _value(factor, np.full((1, len(factor.variables)), np.inf))[0]
    if not abs(limit - 1.0) <= _TOLERANCE:
        raise ValueError(
            f"{label} breaks positive convergence (equation 6): at infinity it is {limit:g}. "
            "Scale it to reach 1."
        )


def _vanishes(factor: Factor, name: str) -> bool:
    if factor._proven:
        return True
    x = np.array([[-np.inf if other == name else np.inf for other in factor.variables]])
    return bool(_value(factor, x)[0] <= _TOLERANCE)


def _check_monotone(label: str, factor: Factor) -> None:
    size = len(factor.variables)
    x = np.random.default_rng(0).choice(_PROBES, (_PROBED_POINTS, size))
    for order in range(min(size, _PROBED_ORDER) + 1):
        for subset in combinations(range(size), order):
            wrt = np.isin(np.arange(size), subset)
            broken = np.isnan(factor._quiet_derivative(x, wrt))
            if order == 1:
                further = np.where(wrt, x + np.abs(x), x)
                broken |= _value(factor, further) < _value(factor, x) - _TOLERANCE
            if broken.any():
                names = [factor.variables[k] for k in subset]
                what = f"its derivative in {names}" if names else "its value"
                raise ValueError(
                    f"{label} breaks monotonicity (equation 8): {what} is negative or undefined "
                    f"near {x[broken.argmax()].tolist()}. No mixed derivative may be negative."
                )

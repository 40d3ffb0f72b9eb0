"""A function with all its mixed derivatives at the observed point, and the product rule for them.

A message (mu, lambda) is the case of one variable. For an interval, slot 0 holds the value at the
low end and slot 1 the rise to the high end. Every entry is then non-negative and the product rule
only adds, so all is kept in logs: nothing cancels and nothing underflows.
"""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np

from .arrays import Flags, Floats
from .evidence import Evidence
from .factors.factor import DERIVATIVE, DIFFERENCE, VALUE, Factor

MAX_WIDTH = 14
"""The most variables of one expansion. A product of two costs up to 3 ** width terms a point."""


class Expansion(NamedTuple):
    """`logs` has an axis for each variable (0: value, 1: derivative), then one for the points."""

    variables: tuple[str, ...]
    logs: Floats

    def derivative(self, name: str) -> "Expansion":
        """Differentiate by a variable that no other expansion mentions, if it is here at all."""
        if name not in self.variables:
            return self
        axis = self.variables.index(name)
        rest = self.variables[:axis] + self.variables[axis + 1 :]
        return Expansion(rest, np.asarray(self.logs.take(1, axis)))


ONE = Expansion((), np.zeros(1))


def expand(factor: Factor, evidence: Evidence) -> Expansion:
    """Evaluate a factor for every subset of its differentiated variables."""
    names = tuple(filter(evidence.differentiated, factor.variables))
    if len(names) > MAX_WIDTH:
        raise ValueError(
            f"{factor!r} has {len(names)} observed variables, and the limit is {MAX_WIDTH}; "
            "observe fewer, or split it into smaller factors."
        )
    shape = (2 ** len(names), evidence.size, len(factor.variables))
    low, high, operations = np.full(shape, -np.inf), np.full(shape, np.inf), np.full(shape, VALUE)
    for k, name in enumerate(factor.variables):
        if name in names:
            bounds, taken = evidence.bounds[name], _subsets(len(names))[names.index(name)]
            low[..., k] = bounds.low
            high[..., k] = np.where(taken, bounds.high, bounds.low)
            operations[..., k] = taken * np.where(bounds.exact, DERIVATIVE, DIFFERENCE)
        elif name in evidence.bounds:
            high[..., k] = evidence.bounds[name].high
    rows = (-1, shape[2])
    logs = factor._log_mass(low.reshape(rows), high.reshape(rows), operations.reshape(rows))
    if not (logs < np.inf).all():
        point = high.reshape(rows)[np.argmin(logs < np.inf)].tolist()
        raise ValueError(
            f"{factor!r} breaks monotonicity (equation 8) or is undefined at {point}: "
            "every mixed derivative must be finite and not negative."
        )
    return Expansion(names, logs.reshape((2,) * len(names) + (evidence.size,)))


def multiply(a: Expansion, b: Expansion, evidence: Evidence) -> Expansion:
    """The product rule along each shared variable: (fg)' = f g' + f' g for a derivative, and
    f g' + f' (g + g') for a difference. It never divides by mu, as equation 12 does."""
    if a is ONE or b is ONE:
        return b if a is ONE else a
    names = a.variables + tuple(name for name in b.variables if name not in a.variables)
    left, right = _aligned(a, names), _aligned(b, names)
    shared = [axis for axis, name in enumerate(a.variables) if name in b.variables]
    for axis in shared:
        left, right = left.take((0, 0, 1), axis), right.take((0, 1, 0), axis)
        slots = right.swapaxes(0, axis)
        np.logaddexp(slots[2], slots[1], out=slots[2], where=~evidence.bounds[names[axis]].exact)
    terms = left + right
    for axis in shared:
        slots = terms.swapaxes(0, axis)
        np.logaddexp(slots[1], slots[2], out=slots[1])
        terms = slots[:2].swapaxes(0, axis)
    return Expansion(names, terms)


def product(expansions: Iterable[Expansion], evidence: Evidence) -> Expansion:
    result = ONE
    for expansion in expansions:
        result = multiply(result, expansion, evidence)
    return result


def _aligned(expansion: Expansion, names: tuple[str, ...]) -> Floats:
    own = expansion.variables
    if own == names:
        return expansion.logs
    order = [own.index(name) for name in names if name in own]
    shape = [2 if name in own else 1 for name in names]
    return expansion.logs.transpose(*order, len(own)).reshape(*shape, expansion.logs.shape[-1])


@cache
def _subsets(size: int) -> Flags:
    """For each variable, a column that says which subsets hold it."""
    return np.indices((2,) * size).reshape(size, -1, 1).astype(np.bool_)

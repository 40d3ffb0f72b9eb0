"""What is known of each variable, as the derivative or difference that it asks of the CDF."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats
from .graph import Graph


@dataclass(frozen=True)
class Interval:
    """The observation `low < X <= high`. Either end may be left open, and may be an array.

    Where the ends are equal the value is known exactly, so one column can mix exact and censored.
    """

    low: ArrayLike = -math.inf
    high: ArrayLike = math.inf


Observations = Mapping[str, ArrayLike | Interval]


class Bounds(NamedTuple):
    """One variable at each of many points."""

    low: Floats
    high: Floats
    exact: Flags  # a derivative at `high`; elsewhere a difference from `low` to `high`
    differentiated: bool  # False if every point only says "at most", which is a plain evaluation


class Evidence(NamedTuple):
    """The observed variables, at points that are flattened from `shape`."""

    bounds: Mapping[str, Bounds]
    shape: tuple[int, ...]

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def differentiated(self, name: str) -> bool:
        return name in self.bounds and self.bounds[name].differentiated

    def between(self, start: int, stop: int) -> "Evidence":
        if start == 0 and stop >= self.size:
            return self
        part = slice(start, stop)
        bounds = {
            name: Bounds(b.low[part], b.high[part], b.exact[part], b.differentiated)
            for name, b in self.bounds.items()
        }
        return Evidence(bounds, (min(stop, self.size) - start,))

    def shaped(self, values: Floats) -> Floats:
        """One value a point in the shape of the input: a plain number for a single point."""
        return values.reshape(self.shape)[()]


def read_evidence(graph: Graph, observed: Observations, missing: bool = False) -> Evidence:
    """Check and broadcast a user's observations. With `missing`, NaN stands for unobserved."""
    ends = {name: _ends(name, value, missing) for name, value in named(graph, observed).items()}
    shapes = {end.shape: name for name, pair in ends.items() for end in pair}
    try:
        shape = np.broadcast_shapes(*shapes)
    except ValueError:
        found = ", ".join(f"{name!r} has {shape}" for shape, name in shapes.items())
        raise ValueError(f"The shapes of the values do not broadcast: {found}.") from None
    bounds = {
        name: _bounds(name, np.full(shape, low).ravel(), np.full(shape, high).ravel(), graph)
        for name, (low, high) in ends.items()
    }
    return Evidence(bounds, shape)


def named(graph: Graph, observed: Observations) -> dict[str, ArrayLike | Interval]:
    """The observations as a dict whose keys are all variables of the graph."""
    if hasattr(observed, "columns"):  # a polars, pandas or Arrow table
        table: Any = observed
        observed = {name: table[name] for name in getattr(table, "column_names", table.columns)}
    if not hasattr(observed, "keys"):
        raise TypeError(
            f"Got a {type(observed).__name__}; give a mapping from variable names to values."
        )
    values = dict(observed)
    graph.require(values)
    return values


def at_most(graph: Graph, limits: Mapping[str, ArrayLike]) -> dict[str, Interval]:
    """The arguments of a CDF as observations."""
    intervals = {}
    for name, limit in named(graph, limits).items():
        if isinstance(limit, Interval):
            raise ValueError(f"A CDF takes a number for {name!r}; use pdf for an Interval.")
        intervals[name] = Interval(high=limit)
    return intervals


def _ends(name: str, value: ArrayLike | Interval, missing: bool) -> tuple[Floats, Floats]:
    pair = (value.low, value.high) if isinstance(value, Interval) else (value, value)
    try:
        low, high = (np.asarray(end, dtype=np.float64) for end in pair)
    except (TypeError, ValueError):
        raise ValueError(
            f"The value of {name!r} is not numeric; give a number, an array or an Interval."
        ) from None
    if missing:
        return np.where(np.isnan(low), -np.inf, low), np.where(np.isnan(high), np.inf, high)
    if np.isnan(low).any() or np.isnan(high).any():
        raise ValueError(f"The value of {name!r} holds NaN; leave out what is not observed.")
    return low, high


def _bounds(name: str, low: Floats, high: Floats, graph: Graph) -> Bounds:
    if (low > high).any():
        raise ValueError(f"The Interval of {name!r} has low above high; swap its ends.")
    # At infinity the density is 0, as is the mass of the empty interval that this leaves.
    exact = (low == high) & np.isfinite(high)
    if name in graph.levels:
        low, high = _states(name, low, high, exact, graph.levels[name])
        exact = np.zeros_like(exact)
    return Bounds(low, high, exact, bool((low > -np.inf).any()))


def _states(
    name: str, low: Floats, high: Floats, exact: Flags, levels: int
) -> tuple[Floats, Floats]:
    """The first and last states reach to infinity, so that continuous factors lose no mass."""
    strays = high[exact & ~np.isin(high, np.arange(levels))]
    if len(strays):
        raise ValueError(f"{name!r} has the states 0 to {levels - 1}, and {strays[0]:g} is none.")
    ends = np.floor([np.where(exact, low - 1.0, low), high])
    ends = np.where(ends < 0, -np.inf, np.where(ends >= levels - 1, np.inf, ends))
    return ends[0], ends[1]

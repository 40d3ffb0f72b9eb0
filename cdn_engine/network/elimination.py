"""Exact mixed derivatives on graphs with cycles, by differentiating one variable at a time.

Only the factors that mention a variable take part in its derivative. Their product is kept as an
expansion over their other variables, so the cost is exponential in the width and not in the size.
"""

import heapq
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .evidence import Evidence
from .expansion import MAX_WIDTH, Expansion, product
from .graph import Graph


class Plan(NamedTuple):
    """An order of elimination, and the most variables that it holds at once."""

    order: list[str]
    width: int


def plan_elimination(graph: Graph, evidence: Evidence) -> Plan:
    """Greedily take the variable that joins the fewest pairs of its neighbours."""
    near: dict[str, set[str]] = {name: set() for name in evidence.bounds}
    for scope in graph.scopes:
        for a, b in combinations(filter(evidence.differentiated, scope), 2):
            near[a].add(b)
            near[b].add(a)

    def cost(name: str) -> tuple[float, int, str]:
        if len(near[name]) >= MAX_WIDTH:
            return np.inf, len(near[name]), name
        return sum(b not in near[a] for a, b in combinations(near[name], 2)), len(near[name]), name

    costs = {name: cost(name) for name in near if evidence.differentiated(name)}
    heap = sorted(costs.values())
    order, width = [], 0
    while heap:
        entry = heapq.heappop(heap)
        name = entry[2]
        if costs.get(name) != entry:
            continue
        del costs[name]
        order.append(name)
        width = max(width, len(near[name]) + 1)
        if width > MAX_WIDTH:
            raise ValueError(
                f"The cycles around {name!r} tie {width} observed variables together, and the "
                f"limit on this width is {MAX_WIDTH}. Observe fewer variables or remove factors."
            )
        for other in near[name]:
            near[other] |= near[name]
            near[other] -= {name, other}
        for other in near[name]:
            costs[other] = cost(other)
            heapq.heappush(heap, costs[other])
    return Plan(order, width)


def eliminate(plan: Plan, factors: Sequence[Expansion], evidence: Evidence) -> Floats:
    """The log of the mixed derivative of the product of `factors`."""
    step = {name: position for position, name in enumerate(plan.order)}
    buckets: list[list[Expansion]] = [[] for _ in range(len(step) + 1)]

    def file(expansion: Expansion) -> None:
        buckets[min((step[name] for name in expansion.variables), default=-1)].append(expansion)

    for factor in factors:
        file(factor)
    for name, bucket in zip(plan.order, buckets, strict=False):
        file(product(bucket, evidence).derivative(name))
        bucket.clear()
    return product(buckets[-1], evidence).logs

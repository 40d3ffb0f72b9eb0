"""The bipartite graph of a network, and what can be read from it without any numbers."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cached_property

from .factors.factor import Factor

Node = str | int
"""A variable by its name, or a factor by its position."""


class Graph:
    def __init__(self, factors: Sequence[Factor]) -> None:
        self.scopes = [factor.variables for factor in factors]
        self.factors_of: dict[str, list[int]] = {}
        self.levels: dict[str, int] = {}
        for index, factor in enumerate(factors):
            for name in factor.variables:
                self.factors_of.setdefault(name, []).append(index)
            for name, levels in factor._levels.items():
                if self.levels.setdefault(name, levels) != levels:
                    raise ValueError(
                        f"Factor {index}, {factor!r}, gives {name!r} {levels} states and an "
                        f"earlier one gives it {self.levels[name]}; make the tables agree."
                    )

    def require(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.factors_of:
                close = get_close_matches(str(name), self.factors_of, n=5, cutoff=0.0)
                raise ValueError(
                    f"The network has no variable {name!r}; "
                    f"the nearest names are {', '.join(map(repr, close))}."
                )

    def neighbours(self, node: Node) -> Sequence[Node]:
        return self.factors_of[node] if isinstance(node, str) else self.scopes[node]

    @cached_property
    def parents(self) -> dict[Node, Node | None]:
        """A spanning forest, parents before their children. Each root is a variable."""
        parents: dict[Node, Node | None] = {}
        for root in self.factors_of:
            if root in parents:
                continue
            parents[root] = None
            queue: list[Node] = [root]
            for node in queue:
                children = [other for other in self.neighbours(node) if other not in parents]
                parents.update(dict.fromkeys(children, node))
                queue.extend(children)
        return parents

    @cached_property
    def is_forest(self) -> bool:
        spanning = sum(parent is not None for parent in self.parents.values())
        return spanning == sum(map(len, self.scopes))

    def separated(self, first: set[str], second: set[str], given: set[str]) -> bool:
        """Whether every path between the two sets passes a variable that is not given."""
        reached = set(first)
        queue = list(first)
        for name in queue:
            near = {other for index in self.factors_of[name] for other in self.scopes[index]}
            if near & second:
                return False
            fresh = (near & given) - reached
            reached |= fresh
            queue.extend(fresh)
        return True

"""The derivative-sum-product algorithm on trees and forests (Figure 6)."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .arrays import Floats
from .evidence import Evidence
from .expansion import ONE, Expansion, multiply, product
from .graph import Graph, Node


class Message(NamedTuple):
    """The pair (mu, lambda) on one edge, not normalised.

    `lam` is the derivative of `mu` at an exact value, its rise over an interval or from the state
    before, and 0 where the variable is only bounded above. `mu` is taken at the upper end.
    """

    log_mu: Floats
    log_lam: Floats

    @property
    def mu(self) -> Floats:
        return np.exp(self.log_mu)

    @property
    def lam(self) -> Floats:
        return np.exp(self.log_lam)


class Dsp:
    """The messages of one forest under one body of evidence. Creating it runs the inward pass."""

    def __init__(self, graph: Graph, factors: Sequence[Expansion], evidence: Evidence) -> None:
        self.graph, self.factors, self.evidence = graph, factors, evidence
        self.sent: dict[tuple[Node, Node], Expansion] = {}
        self.log_total = np.zeros(evidence.size)
        for node, parent in reversed(graph.parents.items()):
            if isinstance(node, int):
                assert parent is not None
                self.sent[node, parent] = self.from_factor(node, factors[node], parent)
                continue
            incoming = (self.sent[c, node] for c in graph.factors_of[node] if c != parent)
            fused = product(incoming, evidence)  # equations 11 and 12
            if parent is None:
                self.log_total += fused.derivative(node).logs
            else:
                self.sent[node, parent] = fused

    def pass_outward(self) -> None:
        """Send the remaining messages, from the roots to the leaves."""
        for node, parent in self.graph.parents.items():
            if isinstance(node, str):
                self._from_variable(node)
                continue
            for name in self.graph.scopes[node]:
                if name != parent:
                    self.sent[node, name] = self.from_factor(node, self.factors[node], name)

    def from_factor(self, index: int, factor: Expansion, target: Node | None) -> Expansion:
        """Equations 13 and 14, summed over one variable at a time. With no target, every variable
        is differentiated, which gives the probability of the factor's whole tree."""
        for name in self.graph.scopes[index]:
            if name != target:
                factor = multiply(factor, self.sent[name, index], self.evidence).derivative(name)
        return factor

    def message(self, source: Node, target: Node) -> Message:
        evidence, sent = self.evidence, self.sent[source, target]
        if sent.variables:
            value, log_lam = sent.logs
            exact = evidence.bounds[sent.variables[0]].exact
            log_mu = np.where(exact, value, np.logaddexp(value, log_lam))
        else:
            log_mu, log_lam = np.full(evidence.size, sent.logs), np.full(evidence.size, -np.inf)
        return Message(evidence.shaped(log_mu), evidence.shaped(log_lam))

    def _from_variable(self, name: str) -> None:
        """Products from both ends leave out each factor in turn, in linear time."""

        def times(a: Expansion, b: Expansion) -> Expansion:
            return multiply(a, b, self.evidence)

        indices = self.graph.factors_of[name]
        incoming = [self.sent[index, name] for index in indices]
        before = accumulate(incoming[:-1], times, initial=ONE)
        after = reversed(list(accumulate(incoming[:0:-1], times, initial=ONE)))
        for index, left, right in zip(indices, before, after, strict=True):
            self.sent[name, index] = times(left, right)

"""The probability of evidence: by DSP on a forest, and by elimination where there are cycles."""

from collections.abc import Iterator, Sequence

import numpy as np

from .arrays import Floats
from .dsp import Dsp
from .elimination import eliminate, plan_elimination
from .evidence import Evidence
from .expansion import expand
from .factors.factor import Factor
from .graph import Graph

_TERMS_AT_ONCE = 4_000_000


class Inference:
    """The work that depends on which variables are observed, and not on the factors' numbers."""

    def __init__(self, graph: Graph, evidence: Evidence) -> None:
        self.graph, self.evidence = graph, evidence
        self.plan = None if graph.is_forest else plan_elimination(graph, evidence)

    def batches(self) -> Iterator[Evidence]:
        """The points in runs short enough to bound the memory."""
        widths = [sum(map(self.evidence.differentiated, scope)) for scope in self.graph.scopes]
        terms = sum(2**width * (width + 1) for width in widths)
        if self.plan is not None:
            terms += 3**self.plan.width
        step = max(_TERMS_AT_ONCE // terms, 1)
        for start in range(0, self.evidence.size, step):
            yield self.evidence.between(start, start + step)

    def log_probability(self, factors: Sequence[Factor]) -> Floats:
        """For each point: a density in its exact continuous values, and a mass in the others."""
        results = [np.empty(0)]
        for batch in self.batches():
            expansions = [expand(factor, batch) for factor in factors]
            if self.plan is None:
                results.append(Dsp(self.graph, expansions, batch).log_total)
            else:
                results.append(eliminate(self.plan, expansions, batch))
        return np.concatenate(results)

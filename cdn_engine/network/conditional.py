"""The distribution of one variable given what is observed of all the others (equation 10)."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats
from .dsp import Dsp
from .evidence import Bounds, Evidence, Interval, at_most, read_evidence
from .expansion import expand, product
from .factors.factor import Factor
from .graph import Graph
from .inference import Inference

_LogJoint = Callable[[Evidence], Floats]


class Conditional:
    """One variable's distribution given the observations of the others."""

    def __init__(self, name: str, graph: Graph, evidence: Evidence, log_joint: _LogJoint) -> None:
        self._name, self._graph, self._evidence, self._log_joint = name, graph, evidence, log_joint
        self._log_normaliser: Floats | None = None

    def __repr__(self) -> str:
        return f"Conditional({self._name!r})"

    def cdf(self, x: ArrayLike) -> Floats:
        """The chance that the variable is at most `x`."""
        return self.pdf(at_most(self._graph, {self._name: x})[self._name])

    def pdf(self, x: ArrayLike | Interval) -> Floats:
        """The density at `x`, or the mass of a state or an Interval."""
        if self._log_normaliser is None:
            self._log_normaliser = require_possible(self._joint(Interval()))
        return np.exp(self._joint(x) - self._log_normaliser)

    def _joint(self, x: ArrayLike | Interval) -> Floats:
        own = read_evidence(self._graph, {self._name: x})
        shape = np.broadcast_shapes(own.shape, self._evidence.shape)
        evidence = Evidence(_spread(self._evidence, shape) | _spread(own, shape), shape)
        return evidence.shaped(self._log_joint(evidence))


def require_possible(log_probability: Floats) -> Floats:
    if np.any(log_probability == -np.inf):
        raise ValueError("What is given has probability 0, so nothing can be conditioned on it.")
    return log_probability


def all_conditionals(
    graph: Graph, factors: Sequence[Factor], evidence: Evidence
) -> dict[str, Conditional]:
    """On a forest, one run of DSP serves all. With cycles, each call runs an elimination."""
    if not graph.is_forest:

        def log_joint(joint: Evidence) -> Floats:
            return Inference(graph, joint).log_probability(factors)

        return {name: Conditional(name, graph, evidence, log_joint) for name in graph.factors_of}
    dsp = Dsp(graph, [expand(factor, evidence) for factor in factors], evidence)
    dsp.pass_outward()
    return {name: _from_messages(name, dsp, factors) for name in graph.factors_of}


def _from_messages(name: str, dsp: Dsp, factors: Sequence[Factor]) -> Conditional:
    """The messages into a variable's factors do not depend on it, so only those are evaluated."""
    graph, evidence = dsp.graph, dsp.evidence
    indices = graph.factors_of[name]
    near = {other for index in indices for other in graph.scopes[index]}
    local = {other: evidence.bounds[other] for other in near if other in evidence.bounds}

    def log_joint(joint: Evidence) -> Floats:
        messages = []
        for index in indices:
            factor = expand(factors[index], joint)
            for other in graph.scopes[index]:
                if other != name:
                    sent = dsp.sent[other, index]
                    logs = np.broadcast_to(sent.logs, (*sent.logs.shape[:-1], evidence.size))
                    sent = sent._replace(logs=logs[..., _positions(evidence, joint.shape)])
                    factor = product([factor, sent], joint).derivative(other)
            messages.append(factor)
        return product(messages, joint).derivative(name).logs

    return Conditional(name, graph, Evidence(local, evidence.shape), log_joint)


def _positions(evidence: Evidence, shape: tuple[int, ...]) -> np.ndarray:
    """Which of the evidence's points stands at each point of a shape that it broadcasts to."""
    return np.broadcast_to(np.arange(evidence.size).reshape(evidence.shape), shape).ravel()


def _spread(evidence: Evidence, shape: tuple[int, ...]) -> dict[str, Bounds]:
    at = _positions(evidence, shape)
    return {
        name: Bounds(b.low[at], b.high[at], b.exact[at], b.differentiated)
        for name, b in evidence.bounds.items()
    }

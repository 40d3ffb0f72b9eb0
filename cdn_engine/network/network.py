"""The cumulative distribution network: a joint CDF that is a product of local factors."""

from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats
from .conditional import Conditional, all_conditionals, require_possible
from .dsp import Dsp, Message
from .evidence import Observations, at_most, named, read_evidence
from .expansion import expand
from .factors.factor import Factor
from .graph import Graph, Node
from .inference import Inference
from .validity import check_validity


class Network:
    """The joint CDF F(x) = product of phi_c(x_c) of Huang and Frey (2008), equation 4.

    Queries take a mapping from names to numbers, to arrays that broadcast together, or to an
    `Interval` of either. Variables that are left out are marginalised. Raises ValueError, naming
    the factor and the condition, if the product is not a CDF.
    """

    def __init__(self, factors: Iterable[Factor]) -> None:
        if isinstance(factors, Factor):
            raise TypeError("Got one factor; give a list of them.")
        self.factors = tuple(factors)
        if not self.factors:
            raise ValueError("A network needs at least one factor.")
        for index, factor in enumerate(self.factors):
            if not isinstance(factor, Factor):
                raise TypeError(
                    f"Factor {index} is a {type(factor).__name__}; give a GaussianFactor, "
                    "a TableFactor, a GumbelFactor or your own subclass of Factor."
                )
        self._graph = Graph(self.factors)
        check_validity(self._graph, self.factors)
        self.variables = tuple(self._graph.factors_of)

    def __repr__(self) -> str:
        return f"<Network of {len(self.variables)} variables and {len(self.factors)} factors>"

    def cdf(self, x: Mapping[str, ArrayLike], given: Observations | None = None) -> Floats:
        """The chance that each variable of `x` is at most its value."""
        return np.exp(self.logcdf(x, given))

    def logcdf(self, x: Mapping[str, ArrayLike], given: Observations | None = None) -> Floats:
        """The log of `cdf`, which does not underflow."""
        return np.minimum(self.logpdf(at_most(self._graph, x), given), 0.0)

    def pdf(self, x: Observations, given: Observations | None = None) -> Floats:
        """A density in the continuous values of `x`, and a mass in its states and intervals."""
        return np.exp(self.logpdf(x, given))

    def logpdf(self, x: Observations, given: Observations | None = None) -> Floats:
        """The log of `pdf`, which does not underflow."""
        if given is None:
            return self._log_probability(x)
        x, given = named(self._graph, x), named(self._graph, given)
        _require_disjoint(set(x), set(given))
        return self._log_probability(x | given) - require_possible(self._log_probability(given))

    def conditionals(self, observed: Observations) -> dict[str, Conditional]:
        """Every variable's distribution given the observations of all the others."""
        return all_conditionals(self._graph, self.factors, read_evidence(self._graph, observed))

    def messages(self, observed: Observations) -> dict[tuple[Node, Node], Message]:
        """DSP's messages by (source, target): a variable's name and a factor's position."""
        if not self._graph.is_forest:
            raise ValueError(
                "DSP's messages exist only on trees and forests, and this network has a cycle. "
                "Use pdf, cdf or conditionals, which are exact here too."
            )
        evidence = read_evidence(self._graph, observed)
        dsp = Dsp(self._graph, [expand(factor, evidence) for factor in self.factors], evidence)
        dsp.pass_outward()
        return {edge: dsp.message(*edge) for edge in dsp.sent}

    def independent(
        self, first: Iterable[str], second: Iterable[str], given: Iterable[str] = ()
    ) -> bool:
        """Whether the graph makes two sets of variables independent, whatever the factors are."""
        groups = [
            {names} if isinstance(names, str) else set(names) for names in (first, second, given)
        ]
        self._graph.require(set.union(*groups))
        _require_disjoint(*groups)
        return self._graph.separated(*groups)

    def sample(self, size: int, seed: int | np.random.Generator | None = None) -> dict[str, Floats]:
        """Exact draws: a product of CDFs is the CDF of the largest of one draw from each."""
        if not isinstance(size, int | np.integer) or size < 0:
            raise ValueError(f"The size is {size!r}; give a whole number of draws.")
        rng = np.random.default_rng(seed)
        draws = {name: np.full(size, -np.inf) for name in self.variables}
        for factor in self.factors:
            for name, column in zip(factor.variables, factor.sample(size, rng).T, strict=True):
                np.maximum(draws[name], column, out=draws[name])
        for name, levels in self._graph.levels.items():
            draws[name] = np.ceil(np.clip(draws[name], 0, levels - 1))
        return draws

    def fit(self, data: Observations, fixed: Iterable[int] = ()) -> "Network":
        """The network of greatest likelihood for `data`, searched for from this one.

        `data`, a dict or a table, has a column for each observed variable: an Interval where it is
        censored, and NaN where it is missing. The factors at the positions in `fixed` stay as they
        are. Raises RuntimeError if the search does not converge.
        """
        from .fitting import fit_factors

        evidence = read_evidence(self._graph, data, missing=True)
        return Network(fit_factors(Inference(self._graph, evidence), self.factors, set(fixed)))

    def _log_probability(self, observed: Observations) -> Floats:
        evidence = read_evidence(self._graph, observed)
        return evidence.shaped(Inference(self._graph, evidence).log_probability(self.factors))


def _require_disjoint(*groups: set[str]) -> None:
    seen: set[str] = set()
    for group in groups:
        if seen & group:
            raise ValueError(f"{min(seen & group)!r} is in two parts of the query; name it once.")
        seen |= group

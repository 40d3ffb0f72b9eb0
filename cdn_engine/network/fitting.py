"""Maximum-likelihood fitting of the factors' parameters, from data that may be censored."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import minimize

from .arrays import Floats
from .dsp import Dsp
from .elimination import eliminate
from .evidence import Evidence
from .expansion import Expansion, expand
from .factors.factor import Factor
from .inference import Inference

_STEP = 1e-5  # of the central differences, in units that move a row's log likelihood by about 1
_ROUNDS = 12
_ITERATIONS = 100
_CONVERGED = 1e-4  # the mean score, in those units


def fit_factors(inference: Inference, factors: Sequence[Factor], fixed: set[int]) -> list[Factor]:
    """L-BFGS, restarted with units taken from the scores, so that the data's scale is no matter."""
    if strays := fixed - set(range(len(factors))):
        raise ValueError(f"fixed holds {strays.pop()!r}; give positions below {len(factors)}.")
    if not inference.evidence.bounds or not inference.evidence.size:
        raise ValueError("There are no data to fit; give at least one row of one variable.")
    likelihood = _Likelihood(inference, factors, fixed)
    point = likelihood.start
    if not len(point):
        return list(factors)
    impossible = inference.log_probability(likelihood.factors_at(point)) == -np.inf
    if impossible.any():
        raise ValueError(
            f"Row {impossible.argmax()} of the data has probability 0 under this network; "
            "remove it, or start from factors that allow it."
        )
    units = np.ones(len(point))
    for _ in range(_ROUNDS):
        try:
            _, slope, spread = likelihood.evaluate(point, units)
        except ValueError:
            if point is likelihood.start:
                raise
            break  # the search has run to the edge of the valid factors
        units = 1.0 / np.maximum(spread, 0.1 / np.maximum(np.abs(point), 1.0))
        if np.abs(slope * units).max() < _CONVERGED:
            return likelihood.factors_at(point)
        point = _climb(likelihood, point, units)
    raise RuntimeError(
        "The fit did not converge; the likelihood may have no maximum, as when a variance can "
        "shrink onto one value. Start nearer the data, give more rows, or fix some factors."
    )


def _climb(likelihood: "_Likelihood", start: Floats, units: Floats) -> Floats:
    ceiling = None

    def loss(move: Floats) -> tuple[float, Floats]:
        nonlocal ceiling
        try:
            value, slope, _ = likelihood.evaluate(start + move * units, units)
        except ValueError:
            value, slope = -np.inf, np.zeros_like(move)
        ceiling = 1.0 - value if ceiling is None else ceiling
        # A step past the valid factors must look bad but finite, or the line search gives up.
        if not (np.isfinite(value) and np.isfinite(slope).all()):
            return ceiling, np.zeros_like(move)
        return -value, -slope * units

    options = {"maxiter": _ITERATIONS, "gtol": 0.3 * _CONVERGED, "ftol": 1e-14, "maxcor": 30}
    found = minimize(loss, np.zeros_like(start), jac=True, method="L-BFGS-B", options=options)
    return np.asarray(start + found.x * units)


class _Likelihood:
    """The mean log likelihood as a function of all free parameters, laid end to end."""

    def __init__(self, inference: Inference, factors: Sequence[Factor], fixed: set[int]) -> None:
        self.inference, self.factors = inference, factors
        self.parts: dict[int, slice] = {}
        self.start: Floats = np.empty(0)
        for index, factor in enumerate(factors):
            if index not in fixed and len(own := factor.parameters):
                self.parts[index] = slice(len(self.start), len(self.start) + len(own))
                self.start = np.append(self.start, own)

    def factors_at(self, point: Floats) -> list[Factor]:
        return [
            factor.with_parameters(point[self.parts[index]]) if index in self.parts else factor
            for index, factor in enumerate(self.factors)
        ]

    def evaluate(self, point: Floats, units: Floats) -> tuple[float, Floats, Floats]:
        """The mean log likelihood, and the mean and root mean square of each parameter's score."""
        total, sums, squares = 0.0, np.zeros(len(point)), np.zeros(len(point))
        with np.errstate(all="ignore"):
            factors = self.factors_at(point)
            for batch in self.inference.batches():
                logs, replaced = self._passes([expand(f, batch) for f in factors], batch)
                total += logs.sum()
                for index, part in self.parts.items():
                    for k, step in enumerate(np.diag(_STEP * units[part])):
                        nudged = (
                            factors[index].with_parameters(point[part] + s) for s in (step, -step)
                        )
                        up, down = (replaced(index, expand(factor, batch)) for factor in nudged)
                        score = (up - down) / (2.0 * step[k])
                        sums[part.start + k] += score.sum()
                        squares[part.start + k] += score @ score
        rows = self.inference.evidence.size
        return total / rows, sums / rows, np.sqrt(squares / rows)

    def _passes(
        self, expansions: list[Expansion], batch: Evidence
    ) -> tuple[Floats, Callable[[int, Expansion], Floats]]:
        """Each row's log likelihood, and a way to get it, up to a constant, with one factor
        replaced. On a forest that takes only the messages into the factor."""
        plan = self.inference.plan
        if plan is None:
            dsp = Dsp(self.inference.graph, expansions, batch)
            dsp.pass_outward()
            return dsp.log_total, lambda index, new: dsp.from_factor(index, new, None).logs

        def replaced(index: int, new: Expansion) -> Floats:
            return eliminate(plan, [*expansions[:index], new, *expansions[index + 1 :]], batch)

        return eliminate(plan, expansions, batch), replaced

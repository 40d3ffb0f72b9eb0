"""What a network asks of a cumulative function, and what follows from its derivatives alone."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import ClassVar, Self

import numpy as np

from ..arrays import Flags, Floats, Ints

# What is done to a factor along one variable, given a `low` and a `high`.
VALUE = 0  # at high
DERIVATIVE = 1  # at high
DIFFERENCE = 2  # from low to high

# A difference smaller than this share of its terms has lost too many digits, and is integrated.
_CANCELLED = 1e-4
_LOG_ZERO = -1e300
_BISECTIONS = 60


class Factor(ABC):
    """A local cumulative function phi_c of a network.

    To write your own, subclass this and define `log_derivative`. Define `parameters` and
    `with_parameters` too if it is to be fitted, and `sample` if you know a quick way to draw.
    """

    # True where the constructor has proved the function a CDF, so that a network need not probe it.
    _proven: ClassVar[bool] = False

    def __init__(self, variables: Iterable[str]) -> None:
        names = () if isinstance(variables, str) else tuple(variables)
        if not names or not all(isinstance(name, str) for name in names):
            raise ValueError(
                f"{type(self).__name__} got the variables {variables!r}; "
                "give a list of one or more names, such as ['x', 'y']."
            )
        self.variables = tuple(map(str, names))
        if len(set(names)) < len(names):
            raise ValueError(f"{self!r} names a variable twice; name each once.")

    def __repr__(self) -> str:
        return f"{type(self).__name__}({list(self.variables)})"

    @abstractmethod
    def log_derivative(self, x: Floats, wrt: Flags) -> Floats:
        """The log of the mixed derivative with respect to the variables flagged in `wrt`, at each
        row of `x`; with no flag set, of the function itself. Unflagged columns may be infinite."""

    @property
    def parameters(self) -> Floats:
        """The numbers that a fit may change, in a form in which any real values are valid."""
        return np.empty(0)

    def with_parameters(self, parameters: Floats) -> Self:
        """A factor like this one with other `parameters`."""
        raise NotImplementedError(f"{self!r} has parameters, so it must define with_parameters.")

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Draws from this function as a CDF, one a row, by inverting each conditional in turn."""
        x = np.full((size, len(self.variables)), np.inf)
        wrt = np.zeros(len(self.variables), dtype=np.bool_)
        for k in range(len(self.variables)):
            target = self._quiet_derivative(x, wrt) + np.log(rng.random(size))
            low, high = np.full(size, -700.0), np.full(size, 700.0)
            for _ in range(_BISECTIONS):
                middle = 0.5 * (low + high)
                x[:, k] = np.sinh(middle)  # covers every scale in few steps
                reached = self._quiet_derivative(x, wrt) >= target
                low, high = np.where(reached, low, middle), np.where(reached, middle, high)
            wrt[k] = True
        return x

    @property
    def _levels(self) -> Mapping[str, int]:
        """The number of states of each variable that this factor makes discrete."""
        return {}

    def _log_mass(self, low: Floats, high: Floats, operations: Ints) -> Floats:
        """The log of the factor after each row's operations, one for each variable."""
        result = np.empty(len(high))
        patterns = operations @ 3 ** np.arange(len(self.variables))
        for pattern in np.unique(patterns):
            rows = patterns == pattern
            result[rows] = self._differences(low[rows], high[rows], operations[rows.argmax()])
        return result

    def _quiet_derivative(self, x: Floats, wrt: Flags) -> Floats:
        with np.errstate(all="ignore"):
            result = np.asarray(self.log_derivative(x, wrt), dtype=np.float64)
        if result.shape != (len(x),):
            raise ValueError(
                f"{self!r}: log_derivative gave shape {result.shape} for {len(x)} points; "
                "return one number for each row of x."
            )
        return result

    def _differences(self, low: Floats, high: Floats, operations: Ints) -> Floats:
        if DIFFERENCE not in operations:
            return self._quiet_derivative(high, operations == DERIVATIVE)
        k = int(np.argmax(operations == DIFFERENCE))
        here = np.arange(len(operations)) == k
        rest = np.where(here, VALUE, operations)
        upper = self._differences(low, high, rest)
        lower = self._differences(low, np.where(here, low, high), rest)
        with np.errstate(all="ignore"):
            share = np.where(upper == -np.inf, 1.0, -np.expm1(np.minimum(lower - upper, 0.0)))
            result: Floats = upper + np.log(share)
        lost = (share < _CANCELLED) & (low[:, k] < high[:, k])
        if lost.any():
            integral = self._integral(low[lost], high[lost], np.where(here, DERIVATIVE, rest), k)
            result[lost] = np.where(integral > 0.1 * _LOG_ZERO, integral, result[lost])
        return result

    def _integral(self, low: Floats, high: Floats, operations: Ints, k: int) -> Floats:
        """Integrates over variable `k` by distance from an end, which keeps a narrow width."""
        from scipy.integrate import tanhsinh

        origin = np.where(np.isfinite(low[:, k]), low[:, k], 0.0)

        def integrand(offset: Floats, row: Floats) -> Floats:
            rows = np.broadcast_to(row, offset.shape).astype(np.int64).ravel()
            x = high[rows]
            x[:, k] = origin[rows] + offset.ravel()
            logs = self._differences(low[rows], x, operations)
            return np.fmax(logs, _LOG_ZERO).reshape(offset.shape)

        limits = low[:, k] - origin, high[:, k] - origin
        found = tanhsinh(integrand, *limits, args=(np.arange(len(low)),), log=True, maxlevel=6)
        return np.asarray(found.integral.real)

"""A cumulative function of discrete variables, given by its values."""

from collections.abc import Iterable, Mapping
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, Ints, finite_array
from .factor import DIFFERENCE, VALUE, Factor

_ROUNDING = 1e-12


class TableFactor(Factor):
    """Cumulative values at the states 0, 1, ... of each variable, one axis a variable.

    It makes its variables discrete in any network that it is part of.
    """

    _proven = True

    def __init__(self, variables: Iterable[str], values: ArrayLike) -> None:
        super().__init__(variables)
        self.values = finite_array(values, f"{self!r}: the table")
        if self.values.ndim != len(self.variables) or not self.values.size:
            raise ValueError(
                f"{self!r}: the table has shape {self.values.shape}; "
                "give one axis for each variable, with one state or more."
            )
        if abs(self.values.flat[-1] - 1.0) > _ROUNDING:
            raise ValueError(
                f"{self!r} breaks positive convergence (equation 6): its last value is "
                f"{self.values.flat[-1]:.15g}. Give cumulative values that end at 1."
            )
        mass = self.values
        for axis in range(mass.ndim):
            mass = np.diff(mass, axis=axis, prepend=0.0)
        if mass.min() < -_ROUNDING:
            state = map(int, np.unravel_index(mass.argmin(), mass.shape))
            raise ValueError(
                f"{self!r} breaks monotonicity (equation 8): its mixed difference at "
                f"{dict(zip(self.variables, state, strict=True))} is {mass.min():.3g}. "
                "Give the cumulative sums of a table with no negative entry."
            )
        self._mass = np.maximum(mass, 0.0)

    def log_derivative(self, x: Floats, wrt: Flags) -> Floats:
        """Finite differences, from the state before, stand for derivatives."""
        return self._log_mass(x - 1.0, x, np.tile(np.where(wrt, DIFFERENCE, VALUE), (len(x), 1)))

    @property
    def parameters(self) -> Floats:
        """The log mass of each cell. An empty one gets a little, or a fit could never fill it."""
        return np.log(np.maximum(self._mass.ravel(), 1e-6))

    def with_parameters(self, parameters: Floats) -> Self:
        values = np.exp(parameters - parameters.max()).reshape(self.values.shape)
        for axis in range(values.ndim):
            values = values.cumsum(axis)
        return type(self)(self.variables, values / values.flat[-1])

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        cells = rng.choice(self._mass.size, size, p=self._mass.ravel() / self._mass.sum())
        return np.column_stack(np.unravel_index(cells, self._mass.shape)).astype(np.float64)

    @property
    def _levels(self) -> Mapping[str, int]:
        return dict(zip(self.variables, self.values.shape, strict=True))

    def _log_mass(self, low: Floats, high: Floats, operations: Ints) -> Floats:
        """Sums the cells inside each box, where differences of the values would cancel."""
        low = np.where(operations == DIFFERENCE, low, -np.inf)
        total = np.broadcast_to(self._mass, (len(high), *self._mass.shape))
        for k, levels in enumerate(self._mass.shape):
            states = np.arange(levels)
            inside = (low[:, k, None] < states) & (states <= high[:, k, None])
            total = np.einsum("ns...,ns->n...", total, inside)
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(total))

"""Gumbel's logistic extreme-value CDF, whose mixed derivatives of every order are closed forms."""

from collections.abc import Iterable
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Flags, Floats, finite_array
from .factor import Factor


class GumbelFactor(Factor):
    """exp(-(sum_i exp(-(x_i - location_i) / (scale_i * alpha))) ** alpha).

    Each margin is a Gumbel distribution. The variables are independent at `alpha` = 1 and move as
    one as it nears 0; Kendall's tau is 1 - alpha.
    """

    _proven = True

    def __init__(
        self, variables: Iterable[str], location: ArrayLike, scale: ArrayLike, alpha: float
    ) -> None:
        super().__init__(variables)
        shape = (len(self.variables),)
        self.location = finite_array(location, f"{self!r}: location", shape)
        self.scale = finite_array(scale, f"{self!r}: scale", shape)
        self.alpha = float(finite_array(alpha, f"{self!r}: alpha", ()))
        if self.scale.min() <= 0.0:
            raise ValueError(f"{self!r}: scale is {self.scale.tolist()}; give positive numbers.")
        if not 0.0 < self.alpha <= 1.0:
            raise ValueError(
                f"{self!r} breaks monotonicity (equation 8) with alpha = {self.alpha:g}; "
                "give a number above 0 and at most 1."
            )

    def log_derivative(self, x: Floats, wrt: Flags) -> Floats:
        """With t the inner sum, the chain rule gives the derivative of exp(-t ** alpha) of order m,
        which is exp(-t ** alpha) sum_k a_k t ** (alpha k - m), times each term's own slope."""
        rate = 1.0 / (self.scale * self.alpha)
        log_terms = (self.location - x) * rate
        log_t = np.logaddexp.reduce(log_terms, axis=1)
        order = int(np.count_nonzero(wrt))
        with np.errstate(all="ignore"):
            result = -np.exp(self.alpha * log_t)
            if order:
                powers = np.outer(log_t, self.alpha * np.arange(1, order + 1) - order)
                result += np.logaddexp.reduce(np.log(self._coefficients(order)) + powers, axis=1)
                result += (log_terms + np.log(rate))[:, wrt].sum(axis=1)
        return np.where(log_t == np.inf, -np.inf, result)

    def _coefficients(self, order: int) -> Floats:
        """a_1 to a_order. None is negative, so their sum never cancels."""
        a = np.array([1.0])
        for m in range(order):
            a = np.append((m - self.alpha * np.arange(m + 1)) * a, 0.0) + self.alpha * np.r_[0.0, a]
        return a[1:]

    @property
    def parameters(self) -> Floats:
        """The locations, the log scales and the log odds of alpha."""
        alpha = min(self.alpha, 0.999)
        return np.concatenate([self.location, np.log(self.scale), [np.log(alpha / (1.0 - alpha))]])

    def with_parameters(self, parameters: Floats) -> Self:
        location, log_scale = np.split(parameters[:-1], 2)
        alpha = 1.0 / (1.0 + np.exp(-parameters[-1]))
        return type(self)(self.variables, location, np.exp(log_scale), alpha)

    def sample(self, size: int, rng: np.random.Generator) -> Floats:
        """Independent Gumbel draws that share one positive stable shock (Kanter's formula)."""
        alpha = self.alpha
        draws = alpha * rng.gumbel(size=(size, len(self.variables)))
        if alpha < 1.0:
            angle, wait = rng.uniform(0.0, np.pi, (size, 1)), rng.exponential(size=(size, 1))
            draws += alpha * np.log(np.sin(alpha * angle)) - np.log(np.sin(angle))
            draws += (1.0 - alpha) * np.log(np.sin((1.0 - alpha) * angle) / wait)
        return self.location + self.scale * draws

"""One player's skill, as a distribution."""

from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from ..games import Floats


@dataclass(frozen=True, slots=True)
class Skill:
    """What is believed of a player's skill. A newcomer has mean 0 and sd 1.

    It is Gaussian, except under the model `paper`, which keeps the whole CDF on a grid.
    """

    mean: float
    sd: float
    _curve: tuple[Floats, Floats] | None = field(default=None, repr=False, compare=False)

    def cdf(self, x: float) -> float:
        """The chance that the skill is at most `x`."""
        if self._curve is None:
            return NormalDist(self.mean, self.sd).cdf(x)
        return float(np.interp(x, *self._curve, left=0.0, right=1.0))

    def quantile(self, q: float) -> float:
        """The value that the skill is below with the chance `q`."""
        if not 0.0 < q < 1.0:
            raise ValueError(f"q is {q!r}; give a number between 0 and 1, such as 0.05.")
        if self._curve is None:
            return NormalDist(self.mean, self.sd).inv_cdf(q)
        grid, cdf = self._curve
        return float(np.interp(q, cdf, grid))

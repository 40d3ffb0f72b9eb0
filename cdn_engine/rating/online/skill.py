"""One player's skill, as a distribution."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TypeVar

import numpy as np

from ..games import Floats
from ..model import Model, State

Numbers = TypeVar("Numbers", float, Floats)

POINTS = 200  # to one unit of skill


def rating_of(mean: Numbers, sd: Numbers) -> Numbers:
    """Return the points that a skill exceeds with 97.7%, as SQL's `conservative_rating` does."""
    return 1500 + POINTS * (mean - 2 * sd)


@dataclass(frozen=True, slots=True)
class Skill:
    """What is believed of a player's skill. A newcomer has mean 0 and sd 1.

    It is Gaussian, except under the model `paper`, which keeps the whole CDF on a grid.
    """

    mean: float
    sd: float
    _curve: tuple[Floats, Floats] | None = field(default=None, repr=False, compare=False)
    games: int = field(default=0, repr=False, compare=False, kw_only=True)
    """How many games the player has had."""

    @property
    def rating(self) -> float:
        """The points that a leaderboard shows: 1500 + 200 (mean - 2 sd)."""
        return rating_of(self.mean, self.sd)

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


def as_skills(
    model: Model, state: State, moments: tuple[Floats, Floats], games: Sequence[int]
) -> list[Skill]:
    """Make a skill for each of the state's rows, from their means and sds."""
    curves = model.skill_functions(state)
    return [
        Skill(mean, sd, None if curves is None else (curves[0], curves[1][n]), games=games[n])
        for n, (mean, sd) in enumerate(zip(*(each.tolist() for each in moments), strict=True))
    ]

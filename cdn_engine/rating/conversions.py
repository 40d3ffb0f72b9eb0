"""Ratings from other systems, as skills on Ogive's scale (a newcomer is mean 0, sd 1)."""

import math
from typing import NamedTuple

# Beyond these, sums of squares could overflow or vanish. Real skills lie within about 10 of zero.
MAX_MEAN = 1e6
MIN_SD, MAX_SD = 1e-6, 1e6


class _Scale(NamedTuple):
    newcomer: float  # the rating that is mean 0
    unit: float  # the points that make 1
    usual_sd: float  # on Ogive's scale, where no deviation is given


# TrueSkill and OpenSkill start a player at 25 with a deviation of 25/3. Elo has no such deviation,
# but defines 200 points as the spread of one performance, which is about 1 here.
_SCALES = {
    "trueskill": _Scale(25.0, 25.0 / 3.0, 0.5),
    "openskill": _Scale(25.0, 25.0 / 3.0, 0.5),
    "elo": _Scale(1500.0, 200.0, 0.5),
    "ogive": _Scale(0.0, 1.0, 0.5),
}
SYSTEMS = tuple(_SCALES)


def to_skill(
    system: str, rating: float, deviation: float | None = None, newcomer: float | None = None
) -> tuple[float, float]:
    """The mean and sd for a rating (mu) and deviation (sigma) on a system's default scale.

    With no deviation, the player is taken to be half as uncertain as a newcomer. `newcomer` is the
    rating that players started with, where it was not the system's usual one.
    """
    scale = _SCALES.get(str(system).lower())
    if scale is None:
        raise ValueError(f"There is no rating system {system!r}; use one of: {', '.join(SYSTEMS)}.")
    if not math.isfinite(rating):
        raise ValueError(f"The rating is {rating!r}; give a finite number.")
    if deviation is not None and not 0 < deviation < math.inf:
        raise ValueError(f"The deviation is {deviation!r}; give a positive number, or none.")
    mean = (rating - (scale.newcomer if newcomer is None else newcomer)) / scale.unit
    sd = scale.usual_sd if deviation is None else deviation / scale.unit
    check_skill(mean, sd)
    return mean, sd


def check_skill(mean: float, sd: float) -> None:
    """Raise ValueError unless every model can work with this skill."""
    if not (abs(mean) <= MAX_MEAN and MIN_SD <= sd <= MAX_SD):
        raise ValueError(
            f"A skill of mean {mean:g} and sd {sd:g} is out of range; give a mean within "
            f"{MAX_MEAN:g} of 0 and an sd from {MIN_SD:g} to {MAX_SD:g}. A newcomer is 0 and 1."
        )

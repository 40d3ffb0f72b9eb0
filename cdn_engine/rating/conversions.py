"""Ratings from other systems, as skills on Ogive's scale (a newcomer is mean 0, sd 1)."""

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .model import Model

# Beyond these, sums of squares could overflow or vanish. Real skills lie within about 10 of zero.
MAX_MEAN = 1e6
MIN_SD, MAX_SD = 1e-6, 1e6


class _Scale(NamedTuple):
    newcomer: float  # the rating that is mean 0
    noise: float  # the sd of one player's performance, in the system's points
    usual_sd: float  # in units of that noise, where no deviation is given
    doubt: float = 1.0  # the share of a deviation that the system's forecasts count


# Elo gave a performance an sd of 200 points, which covers both noise and the usual uncertainty.
_ELO_NOISE = 200.0 / math.hypot(1.0, 0.5)
# Glicko's logistic curve is near a normal one that is 1.702 times as wide.
_GLICKO = _Scale(1500.0, 1.702 * 173.7178 / math.sqrt(2.0), 0.8, 1.702 * math.sqrt(3.0) / math.pi)
_SCALES = {
    "trueskill": _Scale(25.0, 25.0 / 6.0, 1.0),
    "openskill": _Scale(25.0, 25.0 / 6.0, 1.0),
    "elo": _Scale(1500.0, _ELO_NOISE, 0.5),
    "glicko2": _GLICKO,
    "ogive": _Scale(0.0, 1.0, 0.5),
}
SYSTEMS = tuple(_SCALES)


class Imported(NamedTuple):
    """A rating from elsewhere. Unless it is a skill already, its unit is the sd of a performance,
    which each model turns into its own unit so that the chances stay the same."""

    mean: float
    sd: float
    in_noise_units: bool = False

    def skill_under(self, model: "Model") -> tuple[float, float]:
        if not self.in_noise_units:
            return self.mean, self.sd
        mean, sd = model.from_noise_units(self.mean, self.sd)
        return min(max(mean, -MAX_MEAN), MAX_MEAN), min(max(sd, MIN_SD), MAX_SD)


def imported(
    system: str, rating: float, deviation: float | None = None, newcomer: float | None = None
) -> Imported:
    """Check a rating (mu) and a deviation (sigma) on a system's default scale, and convert them.

    With no deviation, the player is taken to be half as uncertain as a newcomer. `newcomer` is the
    rating that players started with, where it was not the system's usual one.
    """
    name = str(system).lower()
    scale = _SCALES.get(name)
    if scale is None:
        raise ValueError(f"There is no rating system {system!r}; use one of: {', '.join(SYSTEMS)}.")
    if not math.isfinite(rating):
        raise ValueError(f"The rating is {rating!r}; give a finite number.")
    if deviation is not None and not 0 < deviation < math.inf:
        raise ValueError(f"The deviation is {deviation!r}; give a positive number, or none.")
    mean = (rating - (scale.newcomer if newcomer is None else newcomer)) / scale.noise
    sd = scale.usual_sd if deviation is None else deviation * scale.doubt / scale.noise
    check_skill(mean, sd)
    return Imported(mean, sd, name != "ogive")


def check_skill(mean: float, sd: float) -> None:
    """Raise ValueError unless every model can work with this skill."""
    if not (abs(mean) <= MAX_MEAN and MIN_SD <= sd <= MAX_SD):
        raise ValueError(
            f"A skill of mean {mean:g} and sd {sd:g} is out of range; give a mean within "
            f"{MAX_MEAN:g} of 0 and an sd from {MIN_SD:g} to {MAX_SD:g}. A newcomer is 0 and 1."
        )

"""The model's numbers. Those of scores are in the games' own units."""

import re
from typing import NamedTuple

from ...model import Parameter

MAX_LEVELS = 100
"""The most finishing places that a mode's cutpoints cover."""

_HUGE = 1e15
_TINY = 1e-9
_CUTPOINT = re.compile(r"cutpoint_([1-9][0-9]?)(?::(.+))?", re.DOTALL)

PARAMETERS = (
    Parameter("mu", 0.0, -_HUGE, _HUGE, 5.0, "Mean of P(u), and of a newcomer's skill"),
    Parameter("sigma", 5.0, _TINY, _HUGE, 5.0, "Deviation of P(u), a player's latent score"),
    Parameter("beta", 5.0, _TINY, _HUGE, 5.0, "Deviation of a newcomer's skill"),
    Parameter("noise", 5.0, _TINY, _HUGE, 5.0, "Deviation in the cumulative model of g"),
    Parameter("width", 0.5, 1e-3, 1e3, 0.5, "Deviation in h, in places"),
    Parameter("rho", -0.2, -0.999, 0.999, 0.0, "Correlation in h"),
    Parameter("scale", 10.0, _TINY, _HUGE, 5.0, "Deviation of a team's sum in a forecast"),
    Parameter("draw", 0.05, 0.0, 0.99, 0.1, "Chance of a draw between equals"),
    Parameter("points", 129.0, 33.0, 4097.0, 0.0, "Points of the grid of a skill function"),
)


class Settings(NamedTuple):
    """What the kernel reads of `PARAMETERS`."""

    mu: float
    sigma: float
    beta: float
    noise: float
    width: float
    rho: float
    scale: float
    draw: float


def cutpoint_name(level: int, mode: str) -> str:
    """The parameter that holds theta(level), where last place is level 1."""
    return f"cutpoint_{level}:{mode}" if mode else f"cutpoint_{level}"


def describe_cutpoint(name: str) -> Parameter | None:
    if not _CUTPOINT.fullmatch(name):
        return None
    return Parameter(name, 0.0, -_HUGE, _HUGE, 0.0, "Team score that parts two places")


def read_cutpoints(params: dict[str, float]) -> dict[str, list[float]]:
    """Each mode's cutpoints in order. Raises ValueError unless they are complete and rising."""
    levels: dict[str, dict[int, float]] = {}
    for name, value in params.items():
        if found := _CUTPOINT.fullmatch(name):
            levels.setdefault(found[2] or "", {})[int(found[1])] = value
    for mode, values in levels.items():
        for level in sorted(values.keys() - {1}):
            if not values.get(level - 1, _HUGE) < values[level]:
                raise ValueError(
                    f"paper parameter {cutpoint_name(level, mode)!r} needs a smaller "
                    f"{cutpoint_name(level - 1, mode)!r}; give rising cutpoints from 1 up."
                )
    return {mode: [values[level] for level in sorted(values)] for mode, values in levels.items()}

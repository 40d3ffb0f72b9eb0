"""Cumulative distribution networks, and skill ratings built on them. Numerics only.

Each name is imported when it is first used, since that loads NumPy and numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .network.conditional import Conditional
    from .network.dsp import Message
    from .network.evidence import Interval
    from .network.factors.factor import Factor
    from .network.factors.gaussian import GaussianFactor
    from .network.factors.gumbel import GumbelFactor
    from .network.factors.table import TableFactor
    from .network.network import Network
    from .rating.forecast import Chances
    from .rating.live.prediction import Forecast
    from .rating.live.rater import Rater
    from .rating.live.skill import Skill

__all__ = [
    "Chances",
    "Conditional",
    "Factor",
    "Forecast",
    "GaussianFactor",
    "GumbelFactor",
    "Interval",
    "Message",
    "Network",
    "Rater",
    "Skill",
    "TableFactor",
]

_MODULES = {
    "Chances": ".rating.forecast",
    "Conditional": ".network.conditional",
    "Factor": ".network.factors.factor",
    "Forecast": ".rating.live.prediction",
    "GaussianFactor": ".network.factors.gaussian",
    "GumbelFactor": ".network.factors.gumbel",
    "Interval": ".network.evidence",
    "Message": ".network.dsp",
    "Network": ".network.network",
    "Rater": ".rating.live.rater",
    "Skill": ".rating.live.skill",
    "TableFactor": ".network.factors.table",
}

# Hidden from type checkers, which would otherwise accept any misspelled name.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_MODULES[name], __name__), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})

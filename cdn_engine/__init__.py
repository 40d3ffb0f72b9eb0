"""Cumulative distribution networks, and skill ratings built on them. Numerics only.

Each name is imported when it is first used, since that loads NumPy and numba.
"""

from typing import TYPE_CHECKING

from ._exports import lazily as _lazily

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

if not TYPE_CHECKING:
    __getattr__, __dir__ = _lazily(__name__, _MODULES)

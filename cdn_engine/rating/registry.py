"""The rating models by name. Each is imported when it is asked for, since that loads numba."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .model import Model

DEFAULT_MODEL = "cdn"
_CLASSES = {
    "cdn": (".models.cdn", "Cdn"),
    "paper": (".models.paper", "Paper"),
    "trueskill": (".models.baselines.trueskill", "TrueSkill"),
    "elo": (".models.baselines.elo", "Elo"),
    "glicko2": (".models.baselines.glicko2", "Glicko2"),
}
MODEL_NAMES = tuple(_CLASSES)


def model_class(name: str) -> "type[Model]":
    """The model of that name."""
    if name not in _CLASSES:
        raise ValueError(f"There is no model {name!r}; use one of: {', '.join(MODEL_NAMES)}.")
    module, attribute = _CLASSES[name]
    found: type[Model] = getattr(import_module(module, __package__), attribute)
    return found

"""How fast skills change matters more to hindsight than to forecasts, and half of the games often
cannot tell. Hindsight feeds no forecast, so it may ask all of them."""

import math
from collections.abc import Sequence

from ..games import Games
from ..models.cdn import Cdn


def with_drift_of(model: Cdn, games: Games, modes: Sequence[str], seed: int = 0) -> Cdn:
    """Return the model with its drift and form fitted again on these games."""
    if model.is_static:
        return model
    found = Cdn({"joint": 0}).fitted(games.with_columns([]), modes, seed).in_effect
    unit = model.params["beta"] / found["beta"]
    params = {name: unit * found[name] for name in ("drift_per_game", "drift_per_day")}
    params |= {name: found[name] for name in ("form_games", "form_days")}
    params |= {"volatility": 1.0, "form": math.atanh(min(unit * found["form"], 0.9))}
    limits = {name: Cdn.describe(name) for name in params}
    return Cdn(model.params | {k: min(max(params[k], p.low), p.high) for k, p in limits.items()})

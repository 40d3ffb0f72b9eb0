"""Converts the parameters and the state of revision 1 of the model, which a saved `Rater` or an
older store may hold. There, a player's mean left out what inexperience cost them."""

import numpy as np

from ...games import Floats
from ...records import fields
from .conditions import VARIANT_WIDTH
from .scale import Cap
from .skill import Player

FORMER_SETTINGS = {"founders": 1.0, "draw_margin": 1.0, "joint_size": 0.0}

_FORMER_PLAYER = (
    *("group", "mean", "variance", "form", "form_variance", "covariance"),
    *("day", "games", "home", "dnfs", "expected_dnfs"),
)
_FORMER_VARIANT_WIDTH = VARIANT_WIDTH - len(fields(Cap))


def upgraded_players(former: Floats, novice: float, novice_games: float) -> Floats:
    former = former if len(former) else np.empty((0, len(_FORMER_PLAYER)))
    columns = dict(zip(_FORMER_PLAYER, former.T, strict=False))
    room = novice * novice_games / (novice_games + columns["games"])
    columns |= {"mean": columns["mean"] + novice - room, "room": room}
    blank = np.zeros(len(former))
    table = np.column_stack([columns.get(name, blank) for name in fields(Player)])
    return np.hstack([table, former[:, len(_FORMER_PLAYER) :]])


def with_caps(former: Floats, width: int = _FORMER_VARIANT_WIDTH) -> Floats:
    """Add a blank `Cap` after every `width` columns."""
    ends = np.arange(width, former.shape[1] + 1, width)
    return np.insert(former, np.repeat(ends, len(fields(Cap))), 0.0, axis=1)

"""A `Rater`'s leaderboard, in the order of the store's."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from ..games import Floats, Ints
from ..model import Model, State
from ..models.cdn import Cdn
from .names import Name
from .skill import POINTS, rating_of

_ACTIVE_DAYS = 730
_EPOCH = datetime(1970, 1, 1)


class Standing(NamedTuple):
    """One row of a leaderboard, with the meanings of the SQL view's columns."""

    place: int
    player: Any
    rating: float
    uncertainty: float
    games: int
    last_played_at: datetime | None  # UTC
    mean: float
    sd: float
    active: bool


class Players(NamedTuple):
    """Everyone, by code, at the present. Days count from 1970, and are NaN if not known."""

    names: Sequence[Name]
    mean: Floats
    sd: Floats
    games: Ints
    last_day: Floats
    present: float


def present_skills(model: Model, state: State) -> tuple[Floats, Floats]:
    """Return the mean and the sd of each row at the present. Only `cdn` moves skills with time."""
    if isinstance(model, Cdn):
        return model.present_skills(state, np.arange(len(state.players)))
    return model.skills(state)


def standings(
    players: Players, top: int | None, min_games: int, only: list[int] | None
) -> list[Standing]:
    """Rank those with enough games, and list the first `top`, or those among the codes `only`."""
    rating = rating_of(players.mean, players.sd)
    active = ~(players.present - players.last_day > _ACTIVE_DAYS)
    listed = players.games >= min_games
    place = np.zeros(len(rating), np.int64)
    for group, ahead in ((listed & active, 0), (listed & ~active, (listed & active).sum())):
        place[group] = 1 + ahead + np.sort(-rating[group]).searchsorted(-rating[group])
    wanted = (
        np.flatnonzero(listed) if only is None else np.intersect1d(np.flatnonzero(listed), only)
    )
    if top and only is None:
        wanted = wanted[place[wanted] <= top]
    columns = (place, rating, players.games, players.last_day, players.mean, players.sd, active)
    rows = [
        Standing(
            at, players.names[code], points, POINTS * sd, games, _time(day), mean, sd, is_active
        )
        for code, at, points, games, day, mean, sd, is_active in zip(
            wanted.tolist(), *(column[wanted].tolist() for column in columns), strict=True
        )
    ]
    return sorted(rows, key=lambda row: (row.place, str(row.player)))[: top or None]


def _time(day: float) -> datetime | None:
    return None if math.isnan(day) else _EPOCH + timedelta(microseconds=round(day * 864e8))

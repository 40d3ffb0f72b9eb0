"""Whether a pool's latest forecasts are clearly worse than its earlier ones.

The measure is how often the favourite loses, beyond what the forecasts themselves expected. So a
league whose games merely become more even raises no alarm.
"""

import math
from typing import NamedTuple

from ..store.database import Database

WINDOWS = (100, 400, 1600, 6400)  # decided games, each compared with up to four times as many
CLEAR, STILL_THERE = 4.0, 2.0  # standard errors at which a problem starts, and below which it ends
_LEAST_RISE = 0.05


class Decline(NamedTuple):
    """The shares of pairs that the favourite lost."""

    pool: str
    games: int
    latest: float
    earlier: float
    standard_errors: float


def declines(db: Database) -> list[Decline]:
    """Give each pool's clearest rise in upsets, where it has one."""
    found: dict[str, Decline] = {}
    for row in db.records("health.upsets", windows=list(WINDOWS)):
        error = math.sqrt(row["variance"] * (1 / row["games"] + 1 / row["earlier_games"]))
        if row["latest"] - row["earlier"] >= _LEAST_RISE and error > 0:
            z = row["rise_in_surprise"] / error
            decline = Decline(row["pool"], row["games"], row["latest"], row["earlier"], z)
            if z > found.get(row["pool"], decline._replace(standard_errors=0)).standard_errors:
                found[row["pool"]] = decline
    return list(found.values())

"""A pool's leaders and movers, as the `leaderboard` macro has them."""

from datetime import datetime
from typing import NamedTuple

from ..store.database import Database

_LEADERS = 20
_MOVERS = 5  # up, and as many down
MOVER_DAYS = 30


class BoardRow(NamedTuple):
    place: int
    name: str
    rating: float
    uncertainty: float
    change: float | None
    games: int
    last_played_at: datetime | None
    skill: float  # the mean, on the scale of ratings

    @property
    def ceiling(self) -> float:
        """As far above the mean as the rating is below it."""
        return 2 * self.skill - self.rating


class Board(NamedTuple):
    model: str
    players: int
    leaders: list[BoardRow]
    movers: list[BoardRow]  # from the largest rise to the largest fall


def board_of(db: Database, pool: str) -> Board | None:
    """None if the pool has no players."""
    rows = db.rows("report.players", pool=pool, days=MOVER_DAYS, leaders=_LEADERS, movers=_MOVERS)
    if not rows:
        return None
    leaders = [BoardRow._make(player) for *player, leads, _, _, _ in rows if leads]
    movers = [BoardRow._make(player) for *player, _, moved, _, _ in rows if moved]
    *_, players, model = rows[0]
    return Board(model, players, leaders, sorted(movers, key=lambda mover: -(mover.change or 0)))

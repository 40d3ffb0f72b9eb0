"""A pool's leaders and movers, as the `leaderboard` macro has them."""

from datetime import datetime
from typing import NamedTuple

from ..queries.answer import Answer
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
    best_place: int | None
    worst_place: int | None
    component: int | None
    provisional: bool

    @property
    def ceiling(self) -> float:
        """As far above the mean as the rating is below it."""
        return 2 * self.skill - self.rating


class Board(NamedTuple):
    model: str
    players: int
    active_players: int
    components: int  # among the active players
    leaders: list[BoardRow]
    movers: list[BoardRow]  # from the largest rise to the largest fall


class Listed(NamedTuple):
    """Who is on the board, as on the leaderboard."""

    min_games: int = 0
    active_days: float | None = None


def board_of(db: Database, pool: str, listed: Listed) -> Board | None:
    """None if the pool has no players."""
    wanted = {"days": MOVER_DAYS, "leaders": _LEADERS, "movers": _MOVERS} | listed._asdict()
    answer = Answer.query(db, "report.players", pool=pool, **wanted)
    if not answer.rows:
        return None
    rows = zip(answer.select(*BoardRow._fields).rows, answer.records(), strict=True)
    marked = [(BoardRow._make(row), record) for row, record in rows]
    leaders = [row for row, record in marked if record["leads"]]
    movers = [row for row, record in marked if record["is_mover"]]
    model, players, active, components = answer.select(*Board._fields[:4]).rows[0]
    movers.sort(key=lambda mover: -(mover.change or 0))
    return Board(model, players, active, components, leaders, movers)

"""The next fixtures with their forecasts, as pages show them."""

from datetime import datetime
from typing import NamedTuple

from ..store.database import Database


class NextFixture(NamedTuple):
    """In a duel, `teams` has a home team first, and the chances are those of the first team. In a
    larger field it has the favourite first, and there are no chances."""

    played_at: datetime | None
    mode: str | None
    teams: list[str]
    has_home: bool
    p_win: float | None
    p_draw: float | None
    p_loss: float | None


class NextFixtures(NamedTuple):
    shown: list[NextFixture]
    total: int


def next_fixtures(db: Database, pool: str, most: int, player: str | None = None) -> NextFixtures:
    """Give the first of a pool's fixtures, or of one player's, with its main model's forecasts."""
    rows = db.rows("fixtures.next", pool=pool, most=most, player=player)
    return NextFixtures([NextFixture(*row[:-1]) for row in rows], rows[0][-1] if rows else 0)

"""The next fixtures with their forecasts, as pages show them."""

from collections.abc import Sequence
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


def next_fixtures(
    db: Database, pool: str, most: int, players: Sequence[str] | None = None
) -> dict[str | None, NextFixtures]:
    """Give each player's first fixtures with the main model's forecasts or, with no players, those
    of the whole pool under None."""
    found = {player: NextFixtures([], 0) for player in ([None] if players is None else players)}
    for player, total, *fixture in db.rows("fixtures.next", pool=pool, most=most, players=players):
        found[player] = NextFixtures([*found[player].shown, NextFixture(*fixture)], total)
    return found

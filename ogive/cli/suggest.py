"""`ogive suggest`."""

from typing import Any

from pipeline import DEFAULT_STORE

from .asking import Model, New, print_answer
from .options import Db, Format, Pool
from .terminal import Terminal


def suggest(
    *players: str,
    db: Db = DEFAULT_STORE,
    top: int | None = None,
    overlap: bool = False,
    new: New = (),
    active_days: float = 730,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """Name the duels whose results would tell the most about the table.

    Parameters
    ----------
    players
        Those who can play; by default, all who are active.
    top
        How many duels. By default one round, or its best ten; 0 is a whole round.
    overlap
        Let a player have several duels while others have none, as a language model can.
    active_days
        The table is of those who have played within so many days of the latest game.
    """
    from pipeline import read_store, suggest

    settings: dict[str, Any] = {"top": top, "overlap": overlap, "active_days": active_days}
    with read_store(db) as store:
        table = suggest(
            store, players, new=new, model=model, pool=pool, observer=Terminal(), **settings
        )
    print_answer(table, format)

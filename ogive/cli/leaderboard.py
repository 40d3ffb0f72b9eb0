"""`ogive leaderboard`."""

from pipeline import DEFAULT_STORE

from .asking import Model, print_answer
from .options import Db, Format, Pool
from .terminal import tell


def leaderboard(
    *,
    db: Db = DEFAULT_STORE,
    top: int | None = None,
    as_of: str | None = None,
    mode: str | None = None,
    min_games: int = 0,
    active_days: float | None = None,
    days: float = 30,
    model: Model = None,
    pool: Pool = None,
    format: Format = "table",
) -> None:
    """List the players, best first. A rating is 1500 + 200 (mean - 2 sd), so it has to be earned.

    Parameters
    ----------
    top
        How many players of each pool; 0 for all. By default 20 in a table, and all in CSV or JSON.
    as_of
        As it stood at this time, or at the end of this day: 2024-03-31.
    mode
        Only those who have played this mode, by their skill in it.
    min_games
        Hide those with fewer games.
    active_days
        Hide those who have been idle for more days than this.
    days
        The period over which `change` is measured.
    """
    import pipeline

    with pipeline.read_store(db) as store:
        table = pipeline.leaderboard(
            store,
            top=20 if top is None and format == "table" else top,
            as_of=as_of,
            model=model,
            pool=pool,
            mode=mode,
            min_games=min_games,
            active_days=active_days,
            days=days,
        )
    if format == "table":
        several = len(set(table.select("pool").rows)) > 1
        names = ["place", "player", "rating", "uncertainty", "change", "games", "last_played_at"]
        table = table.select(*["pool"] * several, *names)
    print_answer(table, format)
    if not table.rows:
        tell("No player passes these filters.")

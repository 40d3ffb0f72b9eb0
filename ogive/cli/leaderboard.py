"""`ogive leaderboard`."""

from pipeline.settings import DEFAULT_STORE

from .options import Db, Format
from .output import print_table


def leaderboard(*, db: Db = DEFAULT_STORE, top: int = 20, format: Format = "table") -> None:
    """List the players, best first."""
    from pipeline.store.reading import read_store

    with read_store(db) as store:
        query = "SELECT player, mean, sd, games FROM skills ORDER BY mean - 2 * sd DESC LIMIT ?"
        rows = store.connection.execute(query, [top]).fetchall()
    print_table(["player", "mean", "sd", "games"], rows, format)

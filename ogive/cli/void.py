"""`ogive void`."""

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, Runner, RunSettings

from .options import Db, DryRun, Pool, Wait
from .output import print_summary
from .terminal import Terminal


def void(
    *game_id: str,
    player: str | None = None,
    db: Db = DEFAULT_STORE,
    pool: Pool = None,
    undo: bool = False,
    dry_run: DryRun = False,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Strike out games, and replay as if they had never been. Later runs leave them out too.

    Parameters
    ----------
    game_id
        The games, by their ids in the table `games`.
    player
        Strike out all the games that this player has played so far.
    undo
        Let these games count again.
    """
    import pipeline

    change = pipeline.void_of(game_id, player, pool, undo, Terminal())
    print_summary(
        pipeline.edit(db, "void", change, RunSettings(wait=wait), Runner(Terminal()), dry_run)
    )

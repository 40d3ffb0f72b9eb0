"""`ogive void`."""

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, InputError, Runner, RunSettings

from .options import Db, Pool, Wait
from .output import print_summary
from .terminal import Terminal


def void(
    *game_id: str,
    db: Db = DEFAULT_STORE,
    pool: Pool = None,
    undo: bool = False,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Strike out games, and replay as if they had never been. Later runs leave them out too.

    Parameters
    ----------
    game_id
        The games, by their ids in the table `games`.
    undo
        Let these games count again.
    """
    import pipeline
    from pipeline import Void

    if not game_id:
        raise InputError("No game is named.", "", "Give ids from the table `games`.")
    change = Void(game_id, pool, undo, Terminal())
    print_summary(pipeline.edit(db, "void", change, RunSettings(wait=wait), Runner(Terminal())))

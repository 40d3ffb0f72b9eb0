"""`ogive merge`."""

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, Runner, RunSettings

from .options import Db, DryRun, Pool, Wait
from .output import print_summary
from .terminal import Terminal


def merge(
    old: str,
    new: str | None = None,
    /,
    *,
    db: Db = DEFAULT_STORE,
    pool: Pool = None,
    undo: bool = False,
    dry_run: DryRun = False,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Join two spellings of one player, and replay. Later runs keep them joined.

    Parameters
    ----------
    old
        The name to give up.
    new
        The name that its games go to. If nobody has it yet, the player is renamed.
    undo
        Make OLD a player of their own again.
    """
    import pipeline
    from pipeline import Merge

    change = Merge(old, new, pool, undo, Terminal())
    print_summary(
        pipeline.edit(db, "merge", change, RunSettings(wait=wait), Runner(Terminal()), dry_run)
    )

"""`ogive forget`."""

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, Runner, RunSettings

from .options import Db, DryRun, Wait
from .output import print_summary
from .terminal import Terminal


def forget(
    source: str,
    /,
    *more: str,
    db: Db = DEFAULT_STORE,
    dry_run: DryRun = False,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Remove a source and its games, and replay as if it had never been read.

    Parameters
    ----------
    source
        Its path or address, or its name in `ogive sources`. The file need not be there any more.
    more
        Further sources.
    """
    from pipeline import Forget, edit

    change, settings = Forget([source, *more], Terminal()), RunSettings(wait=wait)
    print_summary(edit(db, "forget", change, settings, Runner(Terminal()), dry_run))

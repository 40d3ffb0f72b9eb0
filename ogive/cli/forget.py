"""`ogive forget`."""

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, InputError, Runner, RunSettings

from .options import Db, DryRun, Wait
from .output import print_summary
from .terminal import Terminal


def forget(
    *source: str,
    context: tuple[str, ...] = (),
    db: Db = DEFAULT_STORE,
    dry_run: DryRun = False,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Remove sources and their games, or a context column, and replay.

    Parameters
    ----------
    source
        Its path or address, or its name in `ogive sources`. The file need not be there any more.
    context
        A context column to stop using. May be repeated.
    """
    from pipeline import Forget, edit

    if not (source or context):
        raise InputError("There is nothing to forget.", "", "Name a source, or give --context.")
    change, settings = Forget(source, Terminal(), context), RunSettings(wait=wait)
    print_summary(edit(db, "forget", change, settings, Runner(Terminal()), dry_run))

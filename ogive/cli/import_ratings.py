"""`ogive import-ratings`."""

from pathlib import Path
from typing import Literal

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, Runner

from .options import Db, Pool, Wait
from .output import print_summary
from .terminal import Terminal


def import_ratings(
    file: Path,
    /,
    *,
    system: Literal["trueskill", "openskill", "elo", "glicko2", "ogive"],
    newcomer: float | None = None,
    db: Db = DEFAULT_STORE,
    pool: Pool = None,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Start players from the ratings that they had before the store's first game, and replay.

    Makes the store if there is none. These replace any that were imported earlier; a file with
    only a header takes them all back.

    Parameters
    ----------
    file
        A table with the columns `player`, `mu` or `rating`, and optionally `sigma` or `rd`.
    system
        Where the ratings come from.
    newcomer
        The rating that new players were given, if it was not 25 or, in Elo and Glicko, 1500.
    """
    import pipeline

    summary = pipeline.import_ratings(
        db, file, system, newcomer=newcomer, pool=pool, wait=wait, runner=Runner(Terminal())
    )
    print_summary(summary)

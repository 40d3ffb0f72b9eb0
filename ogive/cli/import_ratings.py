"""`ogive import-ratings`."""

from pathlib import Path
from typing import Literal

from pipeline.runner import Runner
from pipeline.settings import DEFAULT_STORE, DEFAULT_WAIT, RunSettings
from pipeline.summary import count

from .options import Db, Pool, Wait
from .output import print_summary
from .terminal import Terminal, tell


def import_ratings(
    file: Path,
    /,
    *,
    system: Literal["trueskill", "openskill", "elo", "ogive"],
    newcomer: float | None = None,
    db: Db = DEFAULT_STORE,
    pool: Pool = None,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Start players from the ratings that they had before the store's first game, and replay.

    These replace any that were imported earlier; a file with only a header takes them all back.

    Parameters
    ----------
    file
        CSV or Parquet, with the columns `player`, `mu` or `rating`, and optionally `sigma`.
    system
        Where the ratings come from.
    newcomer
        The rating that new players were given, if it was not 25 or, in Elo, 1500.
    """
    from pipeline import stages
    from pipeline.edits import StartWith
    from pipeline.peer_ratings import starting_skills

    skills = starting_skills(file, system, newcomer)
    change, settings = StartWith(skills, pool), RunSettings(wait=wait)
    summary = stages.edit(db, "import-ratings", change, settings, Runner(Terminal()))
    tell(f"Imported the ratings of {count(len(skills), 'player')}.")
    print_summary(summary)

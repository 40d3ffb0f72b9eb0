"""`ogive report`."""

from pathlib import Path

from pipeline import DEFAULT_STORE, DEFAULT_WAIT, Runner

from .options import Db, Wait
from .output import print_lines
from .terminal import Terminal


def report(
    *,
    db: Db = DEFAULT_STORE,
    out: Path | None = None,
    title: str | None = None,
    notice: str | None = None,
    pool: str | None = None,
    min_games: int = 0,
    active_days: float | None = None,
    wait: Wait = DEFAULT_WAIT,
) -> None:
    """Write the report, one HTML file that works offline. Evaluates first if games have changed.

    Parameters
    ----------
    out
        The file. By default report.html, beside the store.
    title
        The report's heading. By default the name of the store.
    notice
        A line to show above the verdict.
    pool
        The pool to show in detail. By default the three largest.
    min_games
        Hide the players with fewer games.
    active_days
        Hide the players who have not played for this many days.
    """
    from pipeline import write_report

    written = write_report(
        db,
        out,
        title=title,
        notice=notice,
        pool=pool,
        min_games=min_games,
        active_days=active_days,
        wait=wait,
        runner=Runner(Terminal()),
    )
    print_lines([f"{written.headline}.", str(written.path)])

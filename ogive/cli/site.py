"""`ogive site`."""

from pathlib import Path

from pipeline import DEFAULT_STORE, Runner, count

from .options import Db
from .output import print_lines
from .terminal import Terminal


def site(
    *,
    out: Path,
    db: Db = DEFAULT_STORE,
    title: str | None = None,
    report: Path | None = None,
    players: int = 1_000,
    games: int = 500,
) -> None:
    """Write the league site's read-only pages as static files, for any web host.

    Parameters
    ----------
    out
        The folder. Pages that were written there before are replaced, and other files are kept.
    title
        The site's heading. By default the name of the store.
    report
        The report to include. By default report.html beside the store, if there is one.
    players
        How many of each pool's best players get a page.
    games
        How many of each pool's latest games are listed, and get a page.
    """
    from pipeline import write_site

    written = write_site(
        db, out, title=title, report=report, players=players, games=games, runner=Runner(Terminal())
    )
    print_lines([f"Wrote {count(written.files, 'file')}.", str(written.front_page)])

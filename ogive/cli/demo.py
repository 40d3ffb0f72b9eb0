"""`ogive demo`."""

from pathlib import Path

from flows.calling import tracked
from pipeline import DATA, RunSettings

from .leaderboard import leaderboard
from .options import Db
from .output import print_lines, print_summary
from .terminal import Terminal


def demo(*, db: Db = Path("ogive-demo.duckdb")) -> None:
    """Run the Prefect flows on a simulated league, ending with a leaderboard and a report.

    The demo has a store of its own, so that simulated games never mix with real ones.
    """
    report = db.with_suffix(".html")
    with tracked(Terminal()):
        from flows.evaluation import nightly
        from flows.rating import run

        print_summary(run(db, [str(DATA / "league.csv")], settings=RunSettings(settle=0)))
        nightly(db, report)
    print_lines(["", "The simulated league:", ""])
    leaderboard(db=db, top=10)
    print_lines(["", f"The report is {report.resolve()}"])

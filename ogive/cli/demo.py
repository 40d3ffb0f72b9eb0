"""`ogive demo`."""

from collections.abc import Callable
from contextlib import nullcontext
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

import pipeline
from flows.calling import tracked
from pipeline import Runner, RunSettings

from .leaderboard import leaderboard
from .options import Db
from .output import print_lines, print_summary, print_table
from .terminal import Terminal, tell

if TYPE_CHECKING:
    from pipeline import Demo

_TITLE = "Simulated league"
_LEADERS, _FAVOURITES = 10, 3
_GAMES_ON_THE_SITE = 100


def demo(
    *,
    db: Db = Path("ogive-demo.duckdb"),
    prefect: Annotated[bool, Parameter(negative="--no-prefect")] = True,
) -> None:
    """Rate a simulated league, and end with its leaderboard, outlook, report and site.

    The demo has a store of its own, so that simulated games never mix with real ones. Its other
    files are written beside that store.

    Parameters
    ----------
    prefect
        Run as tracked Prefect flows. Without them the demo is quicker.
    """
    files, runner = pipeline.Demo(db), Runner(Terminal())
    tell("[1/4] Simulating six seasons of a football league with three divisions and a cup.")
    files.prepare(datetime.now(UTC).date(), runner)
    headline = _rate_and_judge(files, runner, prefect)
    tell("[4/4] Writing the site.")
    site = pipeline.write_site(
        db, files.site, title=_TITLE, report=files.report, games=_GAMES_ON_THE_SITE, runner=runner
    )
    print_lines(["", "The best clubs of the simulated league:", ""])
    leaderboard(db=db, top=_LEADERS)
    print_lines(["", "The favourites to win each division, from simulating its fixtures:", ""])
    _print_outlook(files)
    print_lines(["", f"On these simulated games, of Ogive's cdn, TrueSkill and Elo: {headline}."])
    print_lines([f"The report is {files.report.resolve()}", ""])
    print_lines([f"Open the site: {site.front_page.resolve().as_uri()}"])


def _rate_and_judge(files: "Demo", runner: Runner, prefect: bool) -> str:
    """Do what `serve` does in a day and a night, and give the report's headline."""
    with tracked(runner.observer) if prefect else nullcontext():
        run, nightly = _jobs(runner, prefect)
        tell("[2/4] Fitting the model, and forecasting and rating each game.")
        print_summary(run(files.store, [str(files.games)], files.options, RunSettings(settle=0)))
        tell("[3/4] Comparing the models on games that no fit has seen, and writing the report.")
        return str(nightly(files.store, files.report, title=_TITLE).headline)


def _jobs(runner: Runner, prefect: bool) -> tuple[Callable[..., Any], Callable[..., Any]]:
    if not prefect:
        return partial(pipeline.run, runner=runner), partial(pipeline.nightly, runner=runner)
    from flows.evaluation import nightly
    from flows.rating import run

    return run, nightly


def _print_outlook(files: "Demo") -> None:
    rows = []
    with pipeline.read_store(files.store) as store:
        for division in files.divisions:
            table = pipeline.simulate_outlook(store, (), bracket=False, mode=division)
            clubs = table.select("player", "points", "expected_points", "p_first").rows
            favourites = sorted(clubs, key=lambda club: -club[-1])[:_FAVOURITES]
            rows += [(division, *club) for club in favourites]
    formats = {"points": "g", "expected at the end": ".0f", "chance of the title": ".1%"}
    print_table(["division", "club", *formats], rows, formats=formats)

"""The order of the nightly jobs."""

from pathlib import Path

from ..errors import NoGamesError
from ..options.settings import DEFAULT_WAIT
from ..runner import Runner
from .challenge import challenge
from .evaluate import evaluate
from .hindsight import hindsight
from .report import Written, write_report


def nightly(
    store: Path,
    report: Path | None = None,
    seed: int = 0,
    wait: float = DEFAULT_WAIT,
    title: str | None = None,
    notice: str | None = None,
    runner: Runner | None = None,
) -> Written | None:
    """Try new parameters if they are due, evaluate the models, renew hindsight, and write the
    report. Gives None while there are no games."""
    runner = runner or Runner()
    try:
        if not store.exists():
            raise NoGamesError("there is no store yet.", str(store))
        for tried in challenge(store, seed, wait, runner):
            runner.observer.note(tried.describe())
        result = evaluate(store, (), seed, wait, runner)
    except NoGamesError as error:
        runner.observer.note(f"Nothing to evaluate. {error}")
        return None
    hindsight(store, seed, wait, runner, optional=True)
    return write_report(store, report, result, title=title, notice=notice, runner=runner)

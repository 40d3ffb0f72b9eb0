"""Makes an operator's change to a store, in the place of a run's locate and ingest stages."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ..options.settings import RunSettings
from ..records.summary import Summary
from ..runner import Runner
from ..store.reading import read_store
from .publishing import Job

if TYPE_CHECKING:
    from ..ingest.log import Log


def fit(
    store: Path,
    settings: RunSettings | None = None,
    runner: Runner | None = None,
    dry_run: bool = False,
) -> Summary:
    """Fit the parameters again, replay with them, and publish."""
    return edit(store, "fit", _forget_params, settings, runner, dry_run)


def edit(
    store: Path,
    command: str,
    change: Callable[["Log"], None],
    settings: RunSettings | None = None,
    runner: Runner | None = None,
    dry_run: bool = False,
) -> Summary:
    """Make a change, replay what it touches, and publish. Its `repr` must tell it from others."""
    job = Job(command, settings or RunSettings(), runner or Runner(), dry_run)
    with read_store(store):
        pass  # says what is wrong if there is no store
    with job.writing(store, getattr(change, "__name__", change)) as draft:

        def apply(log: "Log") -> Summary:
            if not draft.resumed:
                change(log)
                log.only_grew = False
            return Summary()

        return job.carry_out(draft, "edit", apply)


def _forget_params(log: "Log") -> None:
    """Forget the last `--params`, so that after a fit the same file is a change again."""
    log.db.set_setting("params_request", None)

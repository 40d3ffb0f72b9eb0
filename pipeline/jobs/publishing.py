"""The first and the last stages of every job that changes a store."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path

from ..options.settings import RunSettings
from ..records.summary import Summary
from ..runner import Runner
from ..store.draft import Draft, open_draft
from . import run_log


@contextmanager
def writing(store: Path, request: str, wait: float, runner: Runner) -> Iterator[Draft]:
    """Make this process the store's only writer, and give its private copy."""
    with ExitStack() as stack:

        def lock() -> Draft:
            return stack.enter_context(open_draft(store, request, wait, runner.observer.note))

        yield runner.stage("lock", lock, repeatable=True)


def rate_and_publish(
    draft: Draft,
    command: str,
    started_at: datetime,
    summary: Summary,
    settings: RunSettings,
    runner: Runner,
) -> Summary:
    """Partition, fit and rate what has changed in the draft, and publish it."""
    from ..history.partitions import replan
    from ..rating.fit import choose_parameters
    from ..rating.replay import rate_pools

    db, refit = draft.db, command == "fit"
    run_log.open_run(db, command, started_at, summary, draft.resumed)
    draft.mark_resumable()
    summary.replayed_from = runner.stage("partition", lambda: replan(db, settings))
    runner.stage("fit", lambda: choose_parameters(db, settings, runner, draft.scratch, refit=refit))
    runner.stage("rate", lambda: rate_pools(db, draft.progress, draft.scratch, runner, summary))
    summary.timings = runner.timings
    run_log.close_run(db, summary, runner.run_id)
    runner.stage("publish", draft.publish)
    return summary

"""The order of the stages, written once for the direct run and for the Prefect flow.

    lock -> locate -> ingest (or an edit) -> partition -> fit -> rate -> publish

The modules of later stages are imported when they are reached, so that a run with nothing new loads
neither polars nor numba.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from . import journal
from .errors import InputError, NoGamesError
from .intake import ledger
from .intake.locating import finished, is_fresh, locate
from .options.read_options import ReadOptions
from .options.settings import RunSettings
from .records.time_keys import now
from .runner import Runner
from .status import Status, forget_params, remember, status_of
from .store.database import Database
from .store.draft import Draft, open_draft
from .store.reading import connect, read_store
from .summary import Summary


def run(
    store: Path,
    sources: Sequence[Any],
    options: ReadOptions | None = None,
    settings: RunSettings | None = None,
    runner: Runner | None = None,
) -> Summary:
    """Take in new and changed games, forecast and rate each, and publish the store. A source is a
    file, a folder, a pattern, an address, `-` for standard input, or a table in memory."""
    options, settings = options or ReadOptions(), settings or RunSettings()
    runner, started_at = runner or Runner(), now()
    names = [os.fspath(s) if isinstance(s, str | os.PathLike) else "table" for s in sources]
    request = ascii(("run", Path.cwd(), names, options, replace(settings, wait=0, settle=0)))
    with writing(store, request, settings.wait, runner) as draft:
        status = _status(draft, settings, options)
        options = replace(options, case_sensitive=status.case_sensitive)

        def find() -> list[ledger.Arrival]:
            changed = ledger.touched(locate(sources, draft.scratch), status.sources, options)
            if any(is_fresh(source, settings.settle) for source in changed):
                import_module(".intake.ingest", __package__)  # in time that would be spent waiting
            ready = finished(changed, settings.settle, runner.observer)
            return ledger.arrivals(ready, status.sources, options, runner.observer)

        arrivals = runner.stage("locate", find, repeatable=True)
        if not arrivals and status.up_to_date and not draft.resumed:
            return Summary(games=status.games)

        draft.start_copy()

        def take_in() -> Summary:
            from .intake.ingest import ingest

            if arrivals:
                draft.mark_unfinished()
            remember(draft.db, settings, options)
            with ThreadPoolExecutor(1) as spare:  # reading starts on one core
                spare.submit(import_module, ".rating.replay", __package__)
                changes = ingest(draft.db, arrivals, options, draft.scratch, runner.observer)
            if not draft.db.value("sources.next_game") and not status.sources:
                raise _no_games(draft.db, names)
            return changes

        changes = runner.stage("ingest", take_in)
        return _finish(draft, "run", started_at, changes, settings, runner)


def fit(store: Path, settings: RunSettings | None = None, runner: Runner | None = None) -> Summary:
    """Fit the parameters again, replay with them, and publish."""
    return edit(store, "fit", forget_params, settings, runner)


def edit(
    store: Path,
    command: str,
    change: Callable[[Database], None],
    settings: RunSettings | None = None,
    runner: Runner | None = None,
) -> Summary:
    """Make a change, replay what it touches, and publish. Its `repr` must tell it from others."""
    from .intake.counting import recount

    settings, runner, started_at = settings or RunSettings(), runner or Runner(), now()
    with read_store(store):
        pass  # says what is wrong if there is no store
    request = ascii((command, getattr(change, "__name__", change), replace(settings, wait=0)))
    with writing(store, request, settings.wait, runner) as draft:

        def apply() -> None:
            change(draft.db)
            recount(draft.db, draft.db.value("sources.next_game"), runner.observer)

        if not draft.resumed:
            runner.stage("edit", apply)
        return _finish(draft, command, started_at, Summary(), settings, runner)


@contextmanager
def writing(store: Path, request: str, wait: float, runner: Runner) -> Iterator[Draft]:
    """The stage that makes this process the store's only writer."""
    with ExitStack() as stack:

        def lock() -> Draft:
            return stack.enter_context(open_draft(store, request, wait, runner.observer.note))

        yield runner.stage("lock", lock, repeatable=True)


def _finish(
    draft: Draft,
    command: str,
    started_at: datetime,
    summary: Summary,
    settings: RunSettings,
    runner: Runner,
) -> Summary:
    from .partitioning.plan import replan
    from .rating.fit import choose_parameters
    from .rating.replay import rate_pools

    db, refit = draft.db, command == "fit"
    journal.open_run(db, command, started_at, summary, draft.resumed)
    draft.mark_resumable()
    summary.replayed_from = runner.stage("partition", lambda: replan(db, settings))
    runner.stage("fit", lambda: choose_parameters(db, settings, runner, draft.scratch, refit=refit))
    runner.stage("rate", lambda: rate_pools(draft, runner, summary))
    summary.timings = runner.timings
    journal.close_run(db, summary, runner.run_id)
    runner.stage("publish", draft.publish)
    return summary


def _status(draft: Draft, settings: RunSettings, options: ReadOptions) -> Status:
    if draft.resumed:
        return status_of(draft.db, draft.store, settings, options)
    if not draft.store.exists() or not draft.store.stat().st_size:
        return Status([], 0, options.case_sensitive, up_to_date=False)
    with closing(connect(draft.store)) as db:
        return status_of(db, draft.store, settings, options)


def _no_games(db: Database, names: Sequence[str]) -> InputError:
    reasons = [reason for (reason,) in db.rows("sources.first_reject")]
    return NoGamesError(
        "there are no games to rate."
        + "".join(f" The first that was set aside: {r}" for r in reasons),
        ", ".join(names),
        "Give a file of results, or a folder of them. `ogive inspect FILE` shows how one is read.",
    )

"""A run, written once for the direct call and for the Prefect flow.

    lock -> locate -> ingest -> partition -> fit -> rate -> publish

The modules of later stages are imported when they are reached, so that a run with nothing new loads
neither polars nor numba.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError, NoGamesError, Setting
from ..ingest.catalog import Catalog, ChangedSource
from ..ingest.request import Request
from ..options.read_options import ReadOptions
from ..options.settings import RunSettings
from ..records.summary import Summary
from ..runner import Runner
from ..sources.files import finished
from ..sources.locate import locate, shown_name
from ..sources.stream import Stream
from ..store.database import Database
from .publishing import Job
from .status import remember, status_of

if TYPE_CHECKING:
    from ..ingest.log import Log


def run(
    store: Path,
    sources: Sequence[Any],
    options: ReadOptions | None = None,
    settings: RunSettings | None = None,
    runner: Runner | None = None,
    replaces: str | None = None,
    dry_run: bool = False,
    allow_empty: bool = False,
) -> Summary:
    """Take in new and changed games, forecast and rate each, and publish the store. A source is a
    file, a folder, a pattern, an address, `-` for standard input, a table in memory, or a
    `Source`. Unless `allow_empty`, a new store must get some games, or a stream's rejects."""
    options, settings = options or ReadOptions(), settings or RunSettings()
    names = [shown_name(source) for source in sources]
    job = Job("run", settings, runner := runner or Runner(), dry_run)
    with job.writing(store, Path.cwd(), names, options, replaces) as draft, ExitStack() as stack:
        status = status_of(draft, settings, options)
        new_context = [name for name in options.context if name not in status.context]
        options = status.applied_to(options)

        def find() -> tuple[Request, list[ChangedSource]]:
            located = locate(sources, draft.scratch, options, settings.on_change)
            for source in located:
                if isinstance(source, Stream) and not source.is_followed:
                    stack.callback(source.close)
            request = Request(store, located, options, settings.on_change, replaces, new_context)
            return request, _changed(status.catalog, request, settings.settle, runner)

        request, changed = runner.stage("locate", find, repeatable=True)
        if not changed and status.up_to_date and not draft.resumed:
            return Summary(games=status.games, fixtures=status.fixtures)
        if not (changed or draft.has_store or draft.resumed):
            if allow_empty:
                return Summary()
            raise _no_games(None, names)
        draft.start_copy()

        def take_in(log: "Log") -> Summary | None:
            from ..ingest.stage import Ingest

            if changed:
                draft.mark_unfinished()
            remember(log.db, settings, options)
            with ThreadPoolExecutor(1) as spare:  # reading starts on one core
                spare.submit(import_module, "..rating.stage", __package__)
                ingest = Ingest(log, request, draft.scratch, runner.observer)
                summary = ingest.take_all(changed)
            is_as_asked = status.up_to_date or not draft.has_store
            if changed and ingest.empty == len(changed) and is_as_asked and not draft.resumed:
                return None
            may_go_on = allow_empty or any(isinstance(each.source, Stream) for each in changed)
            if not (log.new_games or status.catalog.records or may_go_on):
                raise _no_games(log.db, names)
            return summary

        return job.carry_out(draft, "ingest", take_in)


def _changed(
    catalog: Catalog, request: Request, settle: float, runner: Runner
) -> list[ChangedSource]:
    """Give the sources that need taking in, of those that nobody is still writing."""
    if request.replaces is not None:
        catalog.find(request.replaces, former=True)
        if len(request.sources) != 1:
            cause = f"one source must take its place, and {len(request.sources)} are given."
            raise InputError(cause, Setting("replaces"), "Name one file.")
    touched = [source for source in request.sources if catalog.may_have_changed(source, request)]
    return catalog.changed(finished(touched, settle, runner.observer), request, runner.observer)


def _no_games(db: Database | None, names: Sequence[str]) -> InputError:
    reasons = [reason for (reason,) in db.rows("sources.first_reject")] if db else []
    return NoGamesError(
        "there are no games to rate."
        + "".join(f" The first that was set aside: {r}" for r in reasons),
        ", ".join(names),
        "Give a file of results, or a folder of them. `ogive inspect FILE` shows how one is read.",
    )

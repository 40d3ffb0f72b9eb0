"""The order of the stages, written once for the direct run and for the Prefect flow.

    lock -> locate -> ingest (or an edit) -> partition -> fit -> rate -> publish

The modules of later stages are imported when they are reached, so that a run with nothing new loads
neither polars nor numba.
"""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from ..errors import InputError, NoGamesError
from ..ingest import catalog
from ..options.read_options import ReadOptions
from ..options.settings import RunSettings
from ..records.summary import Summary
from ..records.time_keys import now
from ..runner import Runner
from ..sources.files import finished, is_fresh, locate
from ..store.database import Database
from ..store.draft import Draft
from ..store.reading import connect
from .publishing import rate_and_publish, writing
from .status import Status, remember, status_of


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

        def find() -> list[catalog.ChangedSource]:
            changed = catalog.touched(locate(sources, draft.scratch), status.sources, options)
            if any(is_fresh(source, settings.settle) for source in changed):
                import_module("..ingest.stage", __package__)  # in time that would be spent waiting
            ready = finished(changed, settings.settle, runner.observer)
            return catalog.arrivals(ready, status.sources, options, runner.observer)

        arrivals = runner.stage("locate", find, repeatable=True)
        if not arrivals and status.up_to_date and not draft.resumed:
            return Summary(games=status.games)

        draft.start_copy()

        def take_in() -> Summary:
            from ..ingest.stage import ingest

            if arrivals:
                draft.mark_unfinished()
            remember(draft.db, settings, options)
            with ThreadPoolExecutor(1) as spare:  # reading starts on one core
                spare.submit(import_module, "..rating.replay", __package__)
                changes = ingest(draft.db, arrivals, options, draft.scratch, runner.observer)
            if not draft.db.value("sources.next_game") and not status.sources:
                raise _no_games(draft.db, names)
            return changes

        changes = runner.stage("ingest", take_in)
        return rate_and_publish(draft, "run", started_at, changes, settings, runner)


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

"""Makes an operator's change to a store, in the place of a run's locate and ingest stages."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from ..options.settings import RunSettings
from ..records.summary import Summary
from ..records.time_keys import now
from ..runner import Runner
from ..store.database import Database
from ..store.reading import read_store
from .publishing import rate_and_publish, writing
from .status import forget_params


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
    from ..ingest.deduplicate import deduplicate

    settings, runner, started_at = settings or RunSettings(), runner or Runner(), now()
    with read_store(store):
        pass  # says what is wrong if there is no store
    request = ascii((command, getattr(change, "__name__", change), replace(settings, wait=0)))
    with writing(store, request, settings.wait, runner) as draft:

        def apply() -> None:
            change(draft.db)
            deduplicate(draft.db, draft.db.value("sources.next_game"), runner.observer)

        if not draft.resumed:
            runner.stage("edit", apply)
        return rate_and_publish(draft, command, started_at, Summary(), settings, runner)

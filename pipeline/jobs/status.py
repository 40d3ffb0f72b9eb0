"""Whether a store already is what a run asks for, judged with a few small queries."""

import hashlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .. import __version__
from ..ingest.catalog import Catalog
from ..options.read_options import ReadOptions
from ..options.settings import RunSettings
from ..rating.pool_models import pool_models_of
from ..records.time_keys import EARLIEST
from ..store.database import Database
from ..store.draft import Draft
from ..store.migrations import is_current
from ..store.reading import connect


class Status(NamedTuple):
    catalog: Catalog
    games: int
    case_sensitive: bool  # once asked for, it holds for every later run
    up_to_date: bool  # apart from its sources
    context: tuple[str, ...] = ()  # the columns that earlier runs named
    fixtures: int = 0

    def applied_to(self, options: ReadOptions) -> ReadOptions:
        """Add to the options what the store remembers."""
        context = tuple(dict.fromkeys([*self.context, *options.context]))
        return replace(options, case_sensitive=self.case_sensitive, context=context)


def status_of(draft: Draft, settings: RunSettings, options: ReadOptions) -> Status:
    """Look at the published store, which needs no copy, unless it is outdated or being resumed."""
    if draft.has_store and not draft.resumed:
        with closing(connect(draft.store)) as db:
            if is_current(db, draft.store):
                return status_in(db, settings, options)
    if not (draft.has_store or draft.resumed):
        return Status(Catalog(None), 0, options.case_sensitive, up_to_date=False)
    return status_in(draft.db, settings, options)._replace(up_to_date=False)


def status_in(db: Database, settings: RunSettings, options: ReadOptions) -> Status:
    stored = db.settings()
    case_sensitive = options.case_sensitive or stored.get("case_sensitive", False)
    period, games = stored.get("partitions", (None, None))
    up_to_date = (
        stored.get("version") == __version__
        and stored.get("case_sensitive") == case_sensitive
        and settings.joint in (None, stored.get("joint"))
        and settings.static in (None, stored.get("static", False))
        and settings.auto_fit in (None, stored.get("auto_fit", True))
        and settings.partition in (None, period)
        and settings.partition_games in (None, games)
        and _params_request(settings) in (None, stored.get("params_request"))
        and set(settings.model) <= {pool_model.model for pool_model in pool_models_of(db)}
    )
    context = tuple(stored.get("context", ()))
    games, fixtures = db.value("runs.games"), db.value("fixtures.count")
    return Status(Catalog(db), games, case_sensitive, up_to_date, context, fixtures)


def remember(db: Database, settings: RunSettings, options: ReadOptions) -> None:
    """Record what `status_of` compares."""
    if db.settings().get("case_sensitive", options.case_sensitive) != options.case_sensitive:
        db.run("partitions.replan_from", pool=None, time_key=EARLIEST, rerate=True)
    db.set_setting("case_sensitive", options.case_sensitive)
    db.set_setting("context", options.context)
    db.set_setting("version", __version__)
    if settings.static is not None:
        db.set_setting("static", settings.static)
    if settings.auto_fit is not None:
        db.set_setting("auto_fit", settings.auto_fit)
    if settings.params is not None:
        db.set_setting("params_request", _params_request(settings))


def _params_request(settings: RunSettings) -> str | None:
    if settings.params is None:
        return None
    try:
        text = b"" if settings.params == "default" else Path(settings.params).read_bytes()
    except OSError:
        return "unreadable"  # the stage that needs the file says why
    return hashlib.sha256(repr((text, settings.model)).encode()).hexdigest()

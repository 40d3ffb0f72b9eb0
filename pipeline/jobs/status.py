"""Whether a store already is what a run asks for, judged with a few small queries."""

import hashlib
from pathlib import Path
from typing import NamedTuple

from .. import __version__
from ..ingest.catalog import SourceRecord, entries
from ..options.read_options import ReadOptions
from ..options.settings import RunSettings
from ..rating.pool_models import pool_models_of
from ..records.time_keys import EARLIEST
from ..store.database import Database
from ..store.migrations import is_current


class Status(NamedTuple):
    sources: list[SourceRecord]
    games: int
    case_sensitive: bool  # once asked for, it holds for every later run
    up_to_date: bool  # apart from its sources


def status_of(db: Database, path: Path, settings: RunSettings, options: ReadOptions) -> Status:
    current, stored = is_current(db, path), db.settings()
    case_sensitive = options.case_sensitive or stored.get("case_sensitive", False)
    if not stored:
        return Status([], 0, case_sensitive, up_to_date=False)
    period, games = stored.get("partitions", (None, None))
    up_to_date = (
        current
        and stored.get("version") == __version__
        and stored.get("case_sensitive") == case_sensitive
        and settings.partition in (None, period)
        and settings.partition_games in (None, games)
        and _params_request(settings) in (None, stored.get("params_request"))
        and set(settings.model) <= {pool_model.model for pool_model in pool_models_of(db)}
    )
    return Status(entries(db), db.value("runs.games"), case_sensitive, up_to_date)


def remember(db: Database, settings: RunSettings, options: ReadOptions) -> None:
    """Record what `status_of` compares."""
    if db.settings().get("case_sensitive", options.case_sensitive) != options.case_sensitive:
        db.run("partitions.replan_from", pool=None, time_key=EARLIEST)
    db.set_setting("case_sensitive", options.case_sensitive)
    db.set_setting("version", __version__)
    if settings.params is not None:
        db.set_setting("params_request", _params_request(settings))


def forget_params(db: Database) -> None:
    """After a fit, the same `--params` as before is a change again."""
    db.set_setting("params_request", None)


def _params_request(settings: RunSettings) -> str | None:
    if settings.params is None:
        return None
    try:
        text = b"" if settings.params == "default" else Path(settings.params).read_bytes()
    except OSError:
        return "unreadable"  # the stage that needs the file says why
    return hashlib.sha256(repr((text, settings.model)).encode()).hexdigest()

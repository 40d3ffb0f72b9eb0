"""Removes sources, or context columns, from a store."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..fixtures.stage import drop_context
from ..ingest.catalog import Catalog
from ..ingest.log import Log
from ..parsing.layouts.vocabulary import header_key
from ..queries.arguments import one_of
from ..records.time_keys import EARLIEST
from ..runner import Observer


@dataclass(frozen=True)
class Forget:
    """Remove sources with their games, and context columns, as if they had never been read."""

    sources: Sequence[str]
    observer: Observer = field(default_factory=Observer, repr=False)
    context: Sequence[str] = ()

    def __call__(self, log: Log) -> None:
        catalog = Catalog(log.db)
        records = {r.source: r for given in self.sources for r in catalog.find(given)}
        for source in records:
            log.forget(source)
        for name in sorted({r.name for r in records.values() if r.stamp and Path(r.name).exists()}):
            self.observer.note(f"{name} is still there, and a run that finds it reads it anew.")
        for given in self.context:
            _forget_context(log, given)


def _forget_context(log: Log, given: str) -> None:
    stored = [name for (name,) in log.db.rows("edits.context_columns")]
    name = one_of(given, stored, "context")
    log.db.run("edits.forget_context", name=name, time_key=EARLIEST)
    drop_context(log.db, name)
    # A column for each side may have been asked for by the header of one, such as `red_age`.
    asked = log.db.settings().get("context", ())
    kept = [
        each
        for each in asked
        if each != name and (each in stored or header_key(name) not in header_key(each))
    ]
    log.db.set_setting("context", kept)

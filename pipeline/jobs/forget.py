"""Removes sources from a store."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..ingest.catalog import Catalog
from ..ingest.log import Log
from ..runner import Observer


@dataclass(frozen=True)
class Forget:
    """Remove sources with their games, as if they had never been read."""

    sources: Sequence[str]
    observer: Observer = field(default_factory=Observer, repr=False)

    def __call__(self, log: Log) -> None:
        catalog = Catalog(log.db)
        records = {r.source: r for given in self.sources for r in catalog.find(given)}
        for source in records:
            log.forget(source)
        for name in sorted({r.name for r in records.values() if r.stamp and Path(r.name).exists()}):
            self.observer.note(f"{name} is still there, and a run that finds it reads it anew.")

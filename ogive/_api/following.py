"""`ogive.follow`."""

import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from .arguments import names_of, settings_by_kind
from .backend import pipeline
from .store import Store

_Name = str | os.PathLike[str]


class _Log(pipeline.Observer):
    def note(self, text: str) -> None:
        logging.getLogger("ogive").info("%s", pipeline.printable(text, keep="\n"))

    def warn(self, text: str) -> None:
        logging.getLogger("ogive").warning("%s", pipeline.printable(text, keep="\n"))


@contextmanager
def follow(
    sources: _Name | Sequence[_Name], *, db: _Name, every: float | None = None, **settings: Any
) -> Iterator[Store]:
    """Take games as they come, in a thread, as `ogive run --follow` does, until the block ends.

    What the sources hold at the start is published before the block begins. Later failures are
    retried, and go to the logger `ogive`.

    Args:
        sources: A file, folder or address, or a list of those.
        db: The store to make or add to.
        every: Seconds between looks.
        settings: Any other flag of `ogive run`: `table="results"`, `notify="slack://..."`.

    Raises:
        InputError: A source or a setting cannot be used.
    """
    listed = [sources] if isinstance(sources, str | os.PathLike) else list(sources)
    for name in settings.keys() & {"model", "notify"}:
        settings[name] = names_of(settings[name])
    kinds = pipeline.ReadOptions, pipeline.RunSettings, pipeline.AlertSettings
    reading, rating, alerts = settings_by_kind("follow", settings, *kinds)
    options, chosen = pipeline.ReadOptions(**reading), pipeline.RunSettings(**rating)
    store, log = Store(db), _Log()
    watch = pipeline.Watch(store.path, pipeline.AlertSettings(**alerts), log)
    writer = pipeline.LiveWriter(store.path, listed, options, chosen, log, every=every, watch=watch)
    pipeline.run(store.path, listed, options, chosen, pipeline.Runner(log), allow_empty=True)
    with watch.running("follow", listed), writer:
        yield store

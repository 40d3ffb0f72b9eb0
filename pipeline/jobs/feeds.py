"""One of a live writer's sources: when to look at it, and whether a run would find anything."""

import os
import time
from collections import deque
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..ingest.catalog import Catalog
from ..ingest.request import Request
from ..runner import Observer
from ..sources.addresses import kind_of
from ..sources.files import FileSource, finished
from ..sources.growing import whole_lines
from ..sources.locate import STDIN, locate, shown_name
from ..sources.source import Source
from ..sources.stream import Stream

# Seconds between looks. A request to a web server or a bucket costs somebody else.
_EVERY = {"http": 60.0, "s3": 1.0}
_USUALLY_EVERY = 0.2
_REST_AFTER_A_LOOK = 4  # times as long as it took, so that a large folder does not fill a core
_FIRST_RETRY, _LONGEST_RETRY = 1.0, 30.0


class Feed:
    """An argument of `ogive run`, or a `Source`, that is looked at again and again."""

    def __init__(self, argument: Any, every: float | None) -> None:
        if isinstance(argument, str) and argument == STDIN:
            raise InputError("it cannot be followed.", "standard input", "Name a folder.")
        self._argument, self.name = argument, shown_name(argument)
        self.is_object = not isinstance(argument, str | os.PathLike)
        kind = None if self.is_object else kind_of(os.fspath(argument))
        self.every = every or _EVERY.get(kind or "", _USUALLY_EVERY)
        self.due = 0.0  # by `time.monotonic`
        self.error: Exception | None = None  # of the last try
        self.failing_since: float | None = None
        self.sources: list[Source] = []  # as the last look found them
        self._streams: list[Stream] = []
        self._stamps: dict[str, str] = {}  # of those sources, by name
        self._offered: dict[str, str] = {}  # the stamps that a run has already judged
        self._retry, self._costs = _FIRST_RETRY, deque([0.0], maxlen=2)

    @property
    def is_behind(self) -> bool:
        return any(stream.is_behind for stream in self._streams)

    def look(
        self, catalog: Catalog, request: Request, settle: float, scratch: Path, *, strict: bool
    ) -> bool:
        """Find the feed's sources, and tell whether any has changed. Takes no lock. Unless it is
        `strict`, a file that cannot be read will be set aside, even if it was named."""
        start = time.monotonic()
        found = {source.name: source for source in self._locate(request, scratch)}
        self._stamps = {name: source.stamp for name, source in found.items() if source.stamp}
        touched = [
            found[name]
            for name, stamp in self._stamps.items()
            if self._offered.get(name) != stamp and catalog.may_have_changed(found[name], request)
        ]
        for name in self._stamps:
            found[name].asked_for &= strict
        unfinished = _unfinished(touched, settle)
        for file in unfinished:
            record = catalog.current.get(file.name)
            lines = whole_lines(file, record.cursor if record else None, scratch)
            if lines:
                found[file.name] = lines
            else:
                del found[file.name]
            if not (lines and _size(lines) == _size(file)):  # it needs another look as it is
                del self._stamps[file.name]
        self.sources = list(found.values())
        others = [source for source in self.sources if not source.stamp]
        changed = catalog.changed(others, request._replace(sources=self.sources), Observer())
        self._costs.append(time.monotonic() - start)  # one slow look, such as a sweep, is let off
        rest = min(_REST_AFTER_A_LOOK * min(self._costs), _LONGEST_RETRY)
        self.due = time.monotonic() + max(self.every, rest)
        return bool(changed) or len(touched) > len(unfinished)

    def succeeded(self) -> None:
        self._offered = self._stamps
        self.error, self.failing_since, self._retry = None, None, _FIRST_RETRY

    def failed(self, error: Exception) -> None:
        """Put the next look off, twice as long as the time before."""
        self.close()
        self.error, self.failing_since = error, self.failing_since or time.monotonic()
        self.due = time.monotonic() + max(self._retry, getattr(error, "retry_after", 0))
        self._retry = min(2 * self._retry, max(_LONGEST_RETRY, self.every))

    def forget_offers(self) -> None:
        """Judge every file anew, since someone else has changed the store."""
        self._offered = {}

    def close(self) -> None:
        for stream in self._streams:
            stream.close()

    def _locate(self, request: Request, scratch: Path) -> list[Source]:
        if self._streams:
            return list(self._streams)
        found = locate([self._argument], scratch, request.options, request.on_change)
        self._streams = [source for source in found if isinstance(source, Stream)]
        for stream in self._streams:
            stream.is_followed = True
        return found


def _unfinished(sources: list[Source], settle: float) -> list[FileSource]:
    """Give the files that are open for writing, or were changed a moment ago."""
    files = [source for source in sources if isinstance(source, FileSource)]
    settled = [file for file in files if not 0 <= time.time() - file.modified < settle]
    unhurried = [replace(file, asked_for=False) for file in settled]  # which are not waited for
    ready = {file.name for file in finished(unhurried, 0, Observer())}
    return [file for file in files if file.name not in ready]


def _size(file: FileSource) -> int:
    return Path(file.path or "").stat().st_size

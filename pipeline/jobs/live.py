"""The live writer: a long-lived process's loop, which publishes games as they come.

It looks at its sources without any lock, and makes an ordinary run of each small batch. So it holds
the store only while it publishes, and edits, fits and evaluations go on beside it.
"""

import re
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from ..errors import BusyError, InputError, Setting, TransientError
from ..health.watch import Watch, in_words
from ..ingest.catalog import Catalog
from ..ingest.request import Request
from ..options.read_options import ReadOptions
from ..options.settings import RunSettings
from ..records.summary import Summary
from ..runner import Observer, Runner
from ..sources.files import stamp_of
from ..store.reading import read_store
from .feeds import Feed
from .memory import release_memory
from .run import run
from .status import status_in

GRACE_SECONDS = 10.0  # for which a source may be down before that is a problem
_SHORTEST_PAUSE = 0.12  # long enough for a job that is waiting to take the lock
_LONGEST_PAUSE = 5.0
_LARGE_BATCH = 50_000  # games
_SECONDS_BETWEEN_REPEATS = 3600


class LiveWriter:
    """Takes games from `sources`, which are arguments of `ogive run` or `Source` objects.

    `with LiveWriter(...)` works in a thread of its own, and `run` in the caller's. The store need
    not exist. A source that fails is tried again with back-off, and holds up no other.
    `on_published` is called in the writer's thread, once the store has been replaced. `watch` hears
    of each source that is failing.
    """

    def __init__(
        self,
        store: Path,
        sources: Sequence[Any],
        options: ReadOptions | None = None,
        settings: RunSettings | None = None,
        observer: Observer | None = None,
        *,
        every: float | None = None,
        watch: Watch | None = None,
        on_published: Callable[[Summary], None] = lambda summary: None,
    ) -> None:
        if every is not None and not 0 < every <= 1e8:
            raise InputError(f"{every!r} cannot be used.", Setting("every"), "Give seconds.")
        self.store, self._settings = store, settings or RunSettings()
        self._options = options or ReadOptions()
        self._request = Request(store, (), self._options, self._settings.on_change)
        self._observer, self._on_published = _Unrepeated(observer or Observer()), on_published
        self._watch, self._working = watch, set[str]()
        self._feeds = [Feed(source, every) for source in sources]
        self._catalog = Catalog(None)
        self._stamp: str | None = None  # of the store that the catalog is from
        self._has_run = False  # a first run applies the settings, whether or not games are new
        self._busy_since: float | None = None
        self._resting_until = 0.0
        self._changed = threading.Condition()
        self._asked = self._answered = 0  # calls of `wake`, and those that a step has served
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self.run, name="ogive-live-writer", daemon=True)

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._thread.join()

    @property
    def errors(self) -> dict[str, Exception]:
        """What went wrong at the last try, for each source that is failing."""
        return {feed.name: feed.error for feed in self._feeds if feed.error}

    def run(self, *, strict: bool = False) -> None:
        """Look and publish until `stop`. If `strict`, bad input at the first look is raised."""
        try:
            while not self._stopping.is_set():
                self.step(strict=strict)
                strict = False
                self._rest()
        finally:
            self.close()

    def close(self) -> None:
        """Give up the sources' connections. Only a caller of `step` needs to."""
        for feed in self._feeds:
            feed.close()

    def stop(self) -> None:
        """End after the publication that is under way. May be called from any thread."""
        self._stopping.set()
        with self._changed:
            self._changed.notify_all()

    def wake(self) -> None:
        """Look at the `Source` objects as soon as the pause after the last publication is over."""
        with self._changed:
            self._asked += 1
            self._changed.notify_all()

    def flush(self, timeout: float | None = None) -> bool:
        """Wait until all that the `Source` objects hold now is published, and say whether it is."""
        with self._changed:
            self.wake()
            ticket = self._asked
            self._changed.wait_for(
                lambda: self._answered >= ticket or self._stopping.is_set(), timeout
            )
            return self._answered >= ticket

    def step(self, *, strict: bool = False) -> None:
        """Look once at the sources that are due, and publish whatever is new."""
        asked = self._asked
        woken = [feed for feed in self._feeds if feed.is_object and asked > self._answered]
        due = [
            feed
            for feed in self._feeds
            if feed.due <= time.monotonic() or (feed in woken and not feed.error)
        ]
        with tempfile.TemporaryDirectory(prefix="ogive-") as scratch:
            changed = [feed for feed in due if self._look(feed, Path(scratch), strict)]
            if changed:
                self._publish(changed, strict)
        if self._busy_since is None and not any(feed.error or feed.is_behind for feed in woken):
            with self._changed:
                self._answered = asked
                self._changed.notify_all()

    def _look(self, feed: Feed, scratch: Path, strict: bool) -> bool:
        try:
            catalog, settle = self._published_catalog(), self._settings.settle
            has_changed = feed.look(catalog, self._request, settle, scratch, strict=strict)
        except Exception as error:
            self._failed(feed, error, strict)
            return False
        if has_changed or (catalog.records and not self._has_run):
            return True
        self._succeeded(feed)
        return False

    def _published_catalog(self) -> Catalog:
        if (stamp := stamp_of(self.store)) != self._stamp:
            for feed in self._feeds:
                feed.forget_offers()
            self._load_catalog(stamp)
        return self._catalog

    def _load_catalog(self, stamp: str | None) -> None:
        self._catalog = Catalog(None)
        if stamp and self.store.stat().st_size:
            with read_store(self.store) as db:
                status = status_in(db, self._settings, self._options)
            self._catalog = status.catalog
            self._request = self._request._replace(options=status.applied_to(self._options))
        self._stamp = stamp

    def _publish(self, feeds: list[Feed], strict: bool) -> None:
        start, settings = time.monotonic(), replace(self._settings, settle=0, wait=0)
        sources = [source for feed in feeds for source in feed.sources]
        try:
            runner = Runner(self._observer)
            summary = run(self.store, sources, self._options, settings, runner, allow_empty=True)
            self._load_catalog(stamp_of(self.store))
        except BusyError as error:
            self._wait_for_lock(feeds, error)
            return
        except Exception as error:
            if len(feeds) == 1 or (strict and isinstance(error, InputError)):
                self._failed(feeds[0], error, strict)
            for feed in feeds if len(feeds) > 1 else ():
                self._publish([feed], strict)
            return
        self._has_run, self._busy_since = True, None
        for feed in feeds:
            self._succeeded(feed)
            feed.due = 0.0 if feed.is_behind else feed.due
        if summary.run_id is not None:
            self._on_published(summary)
        release_memory(thoroughly=summary.rated >= _LARGE_BATCH)
        self._resting_until = time.monotonic() + _pause(time.monotonic() - start, summary.added)

    def _wait_for_lock(self, feeds: list[Feed], error: BusyError) -> None:
        """Leave the games for the next look. Only a job that outlasts `wait` is a failure."""
        self._busy_since = self._busy_since or time.monotonic()
        self._resting_until = time.monotonic() + _SHORTEST_PAUSE
        if time.monotonic() - self._busy_since > self._settings.wait:
            for feed in feeds:
                self._failed(feed, error, strict=False)

    def _succeeded(self, feed: Feed) -> None:
        if feed.error:
            self._observer.afresh().note(f"{feed.name}: it is working again.")
        if self._watch and feed.name not in self._working:  # it may have failed before a restart
            self._watch.succeeded(feed.name)
            self._working.add(feed.name)
        feed.succeeded()

    def _failed(self, feed: Feed, error: Exception, strict: bool) -> None:
        if strict and isinstance(error, InputError):
            raise error
        feed.failed(error)
        self._observer.warn(f"{in_words(error, feed.name)}\nOgive keeps trying.")
        may_pass = time.monotonic() - (feed.failing_since or 0) < GRACE_SECONDS
        if self._watch and not (may_pass and isinstance(error, TransientError)):
            self._watch.failed(feed.name, in_words(error, feed.name))
            self._working.discard(feed.name)

    def _rest(self) -> None:
        self._stopping.wait(max(self._resting_until - time.monotonic(), 0))
        due = min((feed.due for feed in self._feeds), default=time.monotonic() + 1)
        with self._changed:
            asked = self._asked
            is_stuck = any(feed.error for feed in self._feeds if feed.is_object)
            if asked == self._answered or is_stuck:
                self._changed.wait_for(
                    lambda: self._asked > asked or self._stopping.is_set(),
                    min(max(due - time.monotonic(), 0), 1),
                )


def _pause(seconds: float, games: int) -> float:
    """Give the time for games to gather after a publication: half its cost, since that grows with
    the store, and less the more games there were, since they then gather while it works."""
    pause = seconds / 2 * (1 - games / _LARGE_BATCH)
    return min(max(pause, _SHORTEST_PAUSE), _LONGEST_PAUSE)


class _Unrepeated(Observer):
    """Passes a message on once an hour, though every batch may bring it with other counts."""

    def __init__(self, observer: Observer) -> None:
        self._observer, self._heard, self._since = observer, set[str](), time.monotonic()

    def afresh(self) -> Self:
        self._heard, self._since = set(), time.monotonic()
        return self

    def note(self, text: str) -> None:
        if self._is_new(text):
            self._observer.note(text)

    def warn(self, text: str) -> None:
        if self._is_new(text):
            self._observer.warn(text)

    def progress(self, label: str) -> AbstractContextManager[Callable[[float], None]]:  # type: ignore[override]
        return self._observer.progress(label)

    def _is_new(self, text: str) -> bool:
        if time.monotonic() - self._since > _SECONDS_BETWEEN_REPEATS:
            self.afresh()
        gist = re.sub(r"(?<= )[\d,]+(?=[ .;,])|s\b", "", text)
        is_new = gist not in self._heard
        self._heard.add(gist)
        return is_new

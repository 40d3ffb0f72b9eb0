"""What a store and its journal say of their health. `ogive status` and `--notify` both ask here."""

import json
import shlex
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import OgiveError
from ..records.summary import count
from ..sources.addresses import is_address
from ..store.database import Database
from ..store.reading import read_store
from .forecasts import CLEAR, STILL_THERE, Decline, declines
from .journal import Journal, Watched, Watcher, read_journal

_HOUR, _DAY, _WEEK = 3600, 86_400, 604_800
EVERY_SOURCE = Watched("The store", "")


class Problem(NamedTuple):
    """Something that needs a person. It is the same problem for as long as its key is."""

    kind: str  # 'failed', 'stopped', 'unreadable', 'quiet' or 'forecasts'
    subject: str
    text: str

    @property
    def key(self) -> str:
        return f"{self.kind} {self.subject}"


class Arrivals(NamedTuple):
    """When a source has brought games, in seconds."""

    last: float | None = None
    span: float | None = None
    longest_gap: float | None = None

    def usual_silence(self) -> float:
        """Give twice the longest gap, once there has been a week to learn that from."""
        if (self.span or 0) < _WEEK:
            return _WEEK
        return max(2 * (self.longest_gap or 0), _HOUR)


@dataclass
class Facts:
    """All that is asked of the published store. Times are in UTC."""

    freshness: dict[str, Any] = field(default_factory=lambda: {"games": 0})
    unreadable: list[tuple[str, str]] = field(default_factory=list)
    arrivals: dict[str, Arrivals] = field(default_factory=dict)  # by prefix
    declines: list[Decline] = field(default_factory=list)
    error: str | None = None  # why it cannot be read


class Health(NamedTuple):
    freshness: dict[str, Any]
    watchers: list[Watcher]  # that are running
    problems: list[Problem]


def health_of(store: Path, quiet_after: float | None = None) -> Health:
    """Judge a store now. With `quiet_after`, so many seconds with no new game are a problem."""
    journal = read_journal(store)
    if not (journal.watchers or journal.failures):
        with read_store(store):
            pass  # says what is wrong if there is no store
    facts = facts_of(store, journal)
    running = [watcher for watcher in journal.watchers.values() if watcher.is_alive()]
    return Health(facts.freshness, running, problems_of(facts, journal, quiet_after))


def facts_of(store: Path, journal: Journal) -> Facts:
    if not (store.exists() and store.stat().st_size):
        return Facts()
    sources = [EVERY_SOURCE, *(s for watcher in journal.watchers.values() for s in watcher.sources)]
    try:
        with read_store(store) as db:
            return Facts(
                db.records("health.freshness")[0],
                [(name, reason) for name, reason in db.rows("health.unreadable")],
                {source.prefix: _arrivals(db, source.prefix) for source in sources},
                declines(db),
            )
    except OgiveError as error:
        return Facts(error=error.message(flags=True))


def problems_of(facts: Facts, journal: Journal, quiet_after: float | None) -> list[Problem]:
    found = [Problem("failed", "the store", facts.error)] if facts.error else []
    for job, failure in journal.failures.items():
        found.append(Problem("failed", job, f"Failing since {when(failure.since)}: {failure.text}"))
    for key, watcher in journal.watchers.items():
        if not watcher.is_alive():
            text = (
                f"`ogive {watcher.command}` (process {watcher.pid} on {watcher.host}) has died, or "
                f"hangs. It was last heard from at {when(watcher.beat)}. Start it again."
            )
            found.append(Problem("stopped", key, text))
    for name, reason in facts.unreadable:
        if is_address(name) or Path(name).exists():  # deleting it is one way to deal with it
            way_out = f"Mend it, or remove it and run: ogive forget {shlex.quote(name)}"
            found.append(Problem("unreadable", name, f"A file is left out. {reason}\n{way_out}"))
    if not facts.error:
        found += _silences(facts, list(journal.watchers.values()), quiet_after)
    for pool, games, latest, earlier, standard_errors in facts.declines:
        text = (
            f"The forecasts of the pool {pool!r} have become clearly worse: the favourite lost "
            f"{latest:.0%} of the time in the last {games:,} decided games, and {earlier:.0%} "
            "before. See whether the source has changed, and then run `ogive fit`."
        )
        problem = Problem("forecasts", pool, text)
        if standard_errors >= (STILL_THERE if problem.key in journal.told else CLEAR):
            found.append(problem)
    return found


def _arrivals(db: Database, prefix: str) -> Arrivals:
    quoted = json.dumps(prefix, ensure_ascii=False)[:-1]
    return Arrivals(*db.rows("health.arrivals", quoted=quoted)[0])


def _silences(
    facts: Facts, watchers: Sequence[Watcher], quiet_after: float | None
) -> Iterator[Problem]:
    """Only a source that is watched is expected to bring games, unless a limit is given."""
    expected = {
        source: (watcher.started, quiet_after or watcher.quiet_after)
        for watcher in watchers
        for source in watcher.sources
    }
    if quiet_after and not expected:
        expected = {EVERY_SOURCE: (time.time(), quiet_after)}
    for source, (started, limit) in expected.items():
        arrivals = facts.arrivals.get(source.prefix, Arrivals())
        since = arrivals.last or started
        if (silence := time.time() - since) > (limit or arrivals.usual_silence()):
            text = f"has had no new game for {duration(silence)}, since {when(since)}."
            yield Problem("quiet", source.shown, f"{source.shown} {text}")


def when(seconds: float) -> str:
    return f"{datetime.fromtimestamp(seconds, UTC):%Y-%m-%d %H:%M:%S} UTC"


def duration(seconds: float) -> str:
    units = (("day", _DAY), ("hour", _HOUR), ("minute", 60))
    name, size = next(((n, size) for n, size in units if seconds >= 2 * size), ("second", 1))
    return count(int(seconds // size), name)

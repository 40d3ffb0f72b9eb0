"""`STORE.health`: who is watching a store, what is failing, and who has been told of what.

This cannot be in the store, since a failure may be that nothing can be published. Nothing is lost
with the file but that a problem is told again.
"""

import fcntl
import json
import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

BEAT_SECONDS = 30.0
_MISSED_BEATS = 4


class Watched(NamedTuple):
    """A source as it was given."""

    shown: str
    prefix: str  # of the names that the store has for what is read from it


class Watcher(NamedTuple):
    """A process that is meant to keep running. Times are in seconds since 1970."""

    command: str
    host: str
    pid: int
    started: float
    beat: float
    sources: list[Watched]
    quiet_after: float | None

    def is_alive(self) -> bool:
        if self.host == socket.gethostname():
            try:
                os.kill(self.pid, 0)
            except ProcessLookupError:
                return False
            except PermissionError:
                pass
        return time.time() - self.beat < _MISSED_BEATS * BEAT_SECONDS


class Failure(NamedTuple):
    text: str
    since: float
    watcher: str | None  # whose job it is; None for a single run


@dataclass
class Journal:
    watchers: dict[str, Watcher] = field(default_factory=dict)  # by command and sources
    failures: dict[str, Failure] = field(default_factory=dict)  # by job
    summary: tuple[str, str] | None = None  # the key and the text of the latest night's
    told: dict[str, list[str]] = field(default_factory=dict)  # the recipients, by problem

    @classmethod
    def parsed(cls, text: bytes) -> Self:
        try:
            stored = json.loads(text)
            watchers = {key: Watcher(*row) for key, row in stored["watchers"].items()}
            return cls(
                {
                    key: watcher._replace(sources=[Watched(*each) for each in watcher.sources])
                    for key, watcher in watchers.items()
                },
                {job: Failure(*row) for job, row in stored["failures"].items()},
                tuple(stored["summary"]) if stored["summary"] else None,
                dict(stored["told"]),
            )
        except (ValueError, LookupError, TypeError, AttributeError):
            return cls()

    def text(self) -> bytes:
        return json.dumps(asdict(self)).encode()


def journal_path(store: Path) -> Path:
    store = store.resolve()
    return store.with_name(f"{store.name}.health")


def read_journal(store: Path) -> Journal:
    with suppress(FileNotFoundError), journal_path(store).open("rb") as file:
        fcntl.flock(file, fcntl.LOCK_SH)
        return Journal.parsed(file.read())
    return Journal()


@contextmanager
def changing_journal(store: Path, known: Journal) -> Iterator[Journal]:
    """Give the journal to change. It is written in place, which a full disk still allows. If the
    file is empty, as when it could never be written, the `known` journal takes its place."""
    journal_path(store).parent.mkdir(parents=True, exist_ok=True)
    with os.fdopen(os.open(journal_path(store), os.O_RDWR | os.O_CREAT, 0o666), "r+b") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        before = file.read()
        yield (journal := Journal.parsed(before) if before else known)
        if (after := journal.text()) != before.rstrip():
            file.seek(0)
            file.write(after.ljust(max(len(before), 4096)))  # one write, and no truncation

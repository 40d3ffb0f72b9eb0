"""Keeps a store's journal for one process, and tells each problem once."""

import math
import os
import socket
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from ..errors import OgiveError
from ..options.settings import AlertSettings
from ..records.summary import count
from ..runner import Observer
from ..sources.files import stamp_of
from ..sources.locate import name_prefix, shown_name
from .findings import Facts, Problem, facts_of, problems_of
from .journal import BEAT_SECONDS, Failure, Journal, Watched, Watcher, changing_journal
from .recipients import Recipient

_CHECK_SECONDS = 1.0
_REST_AFTER_READING = 50  # times as long as it took to ask the store
_RESEND_SECONDS, _GOOD_START_SECONDS = 60.0, 15.0
_PROBLEMS_IN_A_MESSAGE = 10


class Watch:
    """A problem is told when it starts, and again only if it has ended in between."""

    def __init__(
        self, store: Path, alerts: AlertSettings | None = None, observer: Observer | None = None
    ) -> None:
        self._store, self._alerts = store.resolve(), alerts or AlertSettings()
        self._observer = observer or Observer()
        self._recipients = [Recipient(url) for url in self._alerts.urls()]
        self._lock = threading.RLock()
        self._key: str | None = None  # in the journal, while this process is a watcher
        self._in_memory = Journal()  # which stands in if the file cannot be written
        self._facts, self._facts_of, self._facts_due = Facts(), object(), 0.0
        self._resend_at: dict[str, float] = {}
        self._logged: set[str] = set()

    def failed(self, job: str, text: str) -> None:
        """Record that a job, such as reading one source, is failing until it has `succeeded`."""
        with self._journal() as journal:
            since = journal.failures[job].since if job in journal.failures else time.time()
            journal.failures[job] = Failure(text, since, self._key)

    def succeeded(self, job: str) -> None:
        with self._journal() as journal:
            journal.failures.pop(job, None)

    def summarise(self, key: str, text: str) -> None:
        """Have a nightly summary sent, unless the one with this key has been."""
        with self._journal() as journal:
            journal.summary = (f"summary {key}", text)

    @contextmanager
    def single_run(self, sources: Sequence[Any]) -> Iterator[None]:
        """Record how a run ends, and then tell of any problem."""
        job = f"run {' '.join(map(shown_name, sources))}"
        try:
            yield
        except Exception as error:
            self.failed(job, in_words(error, job))
            raise
        else:
            self.succeeded(job)
        finally:
            self.check()

    @contextmanager
    def running(self, command: str, sources: Sequence[Any]) -> Iterator[bool]:
        """Be a process that should keep running, and check in a thread meanwhile. Unless it is
        stopped in good order, the journal then shows that it has failed or died. Gives whether the
        last such process did."""
        watched = [Watched(shown_name(source), name_prefix(source)) for source in sources]
        key = self._key = " ".join([command, *(source.prefix for source in watched)])
        now, host, limit = time.time(), socket.gethostname(), self._alerts.quiet_after
        with self._journal() as journal:
            for other, watcher in list(journal.watchers.items()):
                if other != key and watcher.command == command and not watcher.is_alive():
                    _remove(journal, other)
            has_died = key in journal.watchers
            journal.watchers[key] = Watcher(command, host, os.getpid(), now, now, watched, limit)
        stop = threading.Event()
        thread = threading.Thread(target=self._keep_checking, args=(command, stop), daemon=True)
        thread.start()
        failure = None
        try:
            yield has_died
        except Exception as error:
            self.failed(command, failure := in_words(error, f"ogive {command}"))
            raise
        finally:
            stop.set()
            thread.join()
            if failure:
                self.check()
            else:
                with self._journal() as journal:
                    _remove(journal, key)

    def check(self) -> None:
        """Send each recipient, in one message, the problems that they have not been told of."""
        with self._journal() as journal:
            watcher = journal.watchers.get(self._key or "")
            if self._key and watcher and time.time() - watcher.beat >= BEAT_SECONDS:
                journal.watchers[self._key] = watcher._replace(beat=time.time())
        facts = self._current_facts(journal)
        problems = problems_of(facts, journal, self._alerts.quiet_after)
        self._log(problems)
        if not self._recipients:
            return
        summary, told = journal.summary, dict(journal.told)
        keys = [problem.key for problem in problems] + ([summary[0]] if summary else [])
        sent = {each.key: self._tell(each, problems, summary, told) for each in self._recipients}
        with self._journal() as journal:
            if not facts.error:  # or else nothing is known to have ended
                journal.told = {key: journal.told[key] for key in keys if key in journal.told}
            for recipient, taken in sent.items():
                for key in taken:
                    journal.told.setdefault(key, []).append(recipient)

    def _tell(
        self,
        recipient: Recipient,
        problems: list[Problem],
        summary: tuple[str, str] | None,
        told: dict[str, list[str]],
    ) -> list[str]:
        """Send what is due, and give the keys of what was taken."""
        new = [problem for problem in problems if recipient.key not in told.get(problem.key, ())]
        title, keys = f"Ogive, {self._store.name}", []
        if new and self._send(recipient, f"{title}: {_headline(new)}", _listed(new), True):
            keys += [problem.key for problem in new]
        if summary and recipient.key not in told.get(summary[0], ()):
            still = f"\nOpen: {count(len(problems), 'problem')}. See `ogive status`."
            body = summary[1] + still * bool(problems)
            keys += [summary[0]] * self._send(
                recipient, f"{title}: the night's summary", body, False
            )
        return keys

    def _send(self, recipient: Recipient, title: str, body: str, is_problem: bool) -> bool:
        if time.monotonic() < self._resend_at.get(recipient.key, 0):
            return False
        if recipient.send(title, body, is_problem=is_problem):
            return True
        self._resend_at[recipient.key] = time.monotonic() + _RESEND_SECONDS
        self._observer.warn(f"--notify: {recipient.shown} did not take a message. It stays due.")
        return False

    def _log(self, problems: list[Problem]) -> None:
        """Warn of the problems that no run has already warned of."""
        for problem in problems:
            if problem.kind in ("quiet", "forecasts") and problem.key not in self._logged:
                self._observer.warn(problem.text)
        self._logged = {problem.key for problem in problems}

    def _current_facts(self, journal: Journal) -> Facts:
        state = (stamp_of(self._store), list(journal.watchers))
        if (state != self._facts_of or self._facts.error) and time.monotonic() >= self._facts_due:
            start = time.monotonic()
            self._facts, self._facts_of = facts_of(self._store, journal), state
            self._facts_due = start + _REST_AFTER_READING * (time.monotonic() - start)
        return self._facts

    def _keep_checking(self, command: str, stop: threading.Event) -> None:
        settled_at = time.monotonic() + _GOOD_START_SECONDS
        while not stop.wait(_CHECK_SECONDS):
            try:
                if time.monotonic() > settled_at:  # so a loop of failing restarts is told once
                    self.succeeded(command)
                    settled_at = math.inf
                self.check()
            except Exception as error:
                self._observer.warn(in_words(error, "The check of the store's health"))
                stop.wait(BEAT_SECONDS)

    @contextmanager
    def _journal(self) -> Iterator[Journal]:
        with self._lock, suppress(OSError), ExitStack() as stack:
            with suppress(OSError):
                self._in_memory = stack.enter_context(
                    changing_journal(self._store, self._in_memory)
                )
            yield self._in_memory


def in_words(error: BaseException, place: str) -> str:
    """Put any error in words for an operator."""
    if isinstance(error, OgiveError):
        return error.message(flags=True)
    return f"{place}: {type(error).__name__}: {error}"


def _remove(journal: Journal, key: str) -> None:
    journal.watchers.pop(key, None)
    journal.failures = {job: each for job, each in journal.failures.items() if each.watcher != key}


def _headline(problems: list[Problem]) -> str:
    headlines = {
        "failed": "a run has failed",
        "stopped": "a process has died",
        "unreadable": "a file cannot be read",
        "quiet": "a source has gone quiet",
        "forecasts": "forecasts have become worse",
    }
    return ", and ".join(dict.fromkeys(headlines[problem.kind] for problem in problems))


def _listed(problems: list[Problem]) -> str:
    texts = [problem.text for problem in problems[:_PROBLEMS_IN_A_MESSAGE]]
    if more := len(problems) - len(texts):
        texts.append(f"And {more:,} more. See `ogive status`.")
    return "\n\n".join(texts)

"""One published version of the store, held open so that all of an answer comes from it."""

import threading
import weakref
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..queries.lookup import Scope
from ..report.news import reported_in
from ..sources import inbox
from ..sources.files import stamp_of
from ..store.database import Database
from ..store.reading import read_store

T = TypeVar("T")
_REMEMBERED = 64  # answers


class StoredPool(NamedTuple):
    scope: Scope  # under its main model
    games: int
    players: int
    joint: bool
    params: str


class Publication:
    """It is empty while there is no store, and closes when nothing refers to it any more."""

    def __init__(self, store: Path) -> None:
        self.stamp = stamp_of(store)  # before the file is opened, so it is never the newer one
        self.pools: dict[str, StoredPool] = {}  # the largest first
        self.models: set[str] = set()
        self.cursor: str | None = None  # of the inbox
        self.settings: dict[str, Any] = {}
        self.run_id, self.finished_at = 0, datetime.min
        self._db: Database | None = None
        self._answers: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()
        if self.stamp and (store.is_dir() or store.stat().st_size):
            weakref.finalize(self, (stack := ExitStack()).close)
            self._describe(stack.enter_context(read_store(store)))

    @property
    def exists(self) -> bool:
        return self._db is not None

    @property
    def case_sensitive(self) -> bool:
        return bool(self.settings.get("case_sensitive"))

    @contextmanager
    def reading(self) -> Iterator[Database]:
        """Give a connection for this thread alone. The store must exist."""
        assert self._db is not None
        with self._lock:
            connection = self._db.connection.cursor()
        with closing(Database(connection)) as db:
            connection.execute("USE store; SET enable_progress_bar = false")
            yield db

    def remembered(self, question: Hashable, ask: Callable[[Database], T]) -> T:
        """Give the answer to a question, asking the store only the first time. Callers share the
        answer, so they must not change it."""
        with self._lock:
            if question in self._answers:
                self._answers.move_to_end(question)
                known: T = self._answers[question]
                return known
        with self.reading() as db:
            answer = ask(db)
        with self._lock:
            self._answers[question] = answer
            if len(self._answers) > _REMEMBERED:
                self._answers.popitem(last=False)
        return answer

    def owns(self, report: Path) -> bool:
        """Tell whether a file is a report of this store, and not of another in the same folder."""
        if not self.exists:
            return False
        with self.reading() as db:
            return reported_in(db, report) is not None

    def continues(self, earlier: "Publication") -> bool:
        """Tell whether all that has happened since is that posted games were added at the end."""
        if not (self.exists and earlier.exists):
            return False
        with self.reading() as db:
            runs = db.rows("service.runs_since", inbox=inbox.NAME, run_id=earlier.run_id)
        is_same_store = bool(runs) and runs[0][:2] == (earlier.run_id, earlier.finished_at)
        return is_same_store and all(plain for _, _, plain in runs[1:])

    def _describe(self, db: Database) -> None:
        self._db = db
        for model, code, name, *counts in db.rows("service.pools"):
            self.pools[name] = StoredPool(Scope(model, code, name), *counts)
        self.models = {model for model, *_ in db.rows("queries.pool_models")}
        self.cursor = db.value("service.cursor", inbox=inbox.NAME)
        self.settings = db.settings()
        ((run_id, finished_at),) = db.rows("queries.latest_run")
        self.run_id, self.finished_at = run_id or 0, finished_at or datetime.min

"""A file as a source, and the wait until nobody is writing it."""

import hashlib
import json
import math
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError, TransientError
from ..options.read_options import ReadOptions
from ..runner import Observer
from ..store.holders import writers
from .database.sqlite import is_sqlite
from .source import Delivery, Source

if TYPE_CHECKING:
    from ..records.game_table import Batch

_PATIENCE = 5.0  # seconds for which a file that was asked for by name may go on being written


@dataclass
class FileSource:
    """A user's file or, with no stamp, our own copy of a download or of standard input."""

    name: str
    shown: str
    path: Path | None
    stamp: str | None = None
    modified: float = math.nan
    asked_for: bool = True
    anonymous: bool = False
    encoding: str | None = None  # that a server has declared
    may_be_cut: bool = False
    _hash: str = ""
    has_only_grown: bool = False  # since its cursor, as `fingerprint` has found

    def fingerprint(self, options: ReadOptions, cursor: str | None) -> str:
        """Hash the file, and see on the way whether it still starts with the bytes that it had."""
        size, former = json.loads(cursor)[:2] if cursor else (0, None)
        digest = hashlib.sha256()
        try:
            with Path(self.path or "").open("rb") as file:
                while block := file.read(min(1 << 20, size - file.tell())):
                    digest.update(block)
                self.has_only_grown = digest.hexdigest() == former
                self._hash = hashlib.file_digest(file, lambda: digest).hexdigest()
        except OSError as error:
            if not self.asked_for:
                return "unreadable"  # reading it will say why, and set it aside
            raise InputError(f"{error.strerror}.", self.shown, "Let this user read it.") from error
        self._hash += _logged_changes(Path(self.path or ""))
        if "=" not in str(Path(self.path or "").absolute().parent):
            return self._hash
        from ..parsing.formats.folders import folder_values

        # The same bytes hold other games in another `key=value` folder.
        return f"{self._hash} {json.dumps(folder_values(Path(self.path or '')))}"

    def read(self, options: ReadOptions, scratch: Path, cursor: str | None) -> Delivery:
        from ..parsing import read
        from .tail import Cursor, read_tail

        options = replace(options, encoding=options.encoding or self.encoding)
        path, parse = Path(self.path or ""), partial(read, name=self.shown, scratch=scratch)
        lenient = partial(parse, options=replace(options, strict=False, max_rejects=1))
        with self._unchanged():
            tail = (
                read_tail(path, cursor, lenient, scratch)
                if cursor and self.has_only_grown
                else None
            )
            reading = tail or parse(path, options)
        end = Cursor(path.stat().st_size, self._hash, reading.description)

        def batches() -> Iterator["Batch"]:
            nonlocal end
            with self._unchanged():
                for batch in reading.batches:
                    end = end.after(batch.games)
                    yield batch

        counted = reading._replace(batches=batches())
        return Delivery(counted, bool(tail), lambda: json.dumps(end), may_be_cut=self.may_be_cut)

    @contextmanager
    def _unchanged(self) -> Iterator[None]:
        """Refuse what was read, good or bad, if the file has changed meanwhile."""
        try:
            yield
        finally:
            if self.path and self.stamp and stamp_of(self.path) != self.stamp:
                raise TransientError("it changed while it was read.", self.shown, "Run again.")


def stamp_of(path: Path) -> str | None:
    try:
        stat = path.stat()
    except OSError:
        return None
    stamp = f"{stat.st_ino}:{stat.st_size}:{stat.st_mtime_ns}:{stat.st_ctime_ns}"
    return stamp + _logged_changes(path)


def _logged_changes(path: Path) -> str:
    """Mark the state of a SQLite file's write-ahead log, which holds its latest rows."""
    try:
        stat = Path(f"{path}-wal").stat()
    except OSError:
        return ""
    return f"+{stat.st_size}:{stat.st_mtime_ns}" if stat.st_size else ""


def inode(stamp: str) -> str:
    return stamp.partition(":")[0]


def finished(sources: Sequence[Source], settle: float, observer: Observer) -> list[Source]:
    """Give the sources that nobody is still writing. The others are left for a later run."""
    deadline = time.monotonic() + _PATIENCE
    while True:
        files = [source.path for source in sources if source.path and source.stamp]
        time.sleep(max((_unsettled_for(path, settle) for path in files), default=0.0))
        busy = {
            path: f"{who} is still writing it."
            for path, who in writers(files).items()
            if not is_sqlite(path)  # which has locks of its own, and is kept open for good
        }
        for source in sources:
            if source.path and source.stamp and stamp_of(source.path) != source.stamp:
                busy.setdefault(source.path, "it is still being written.")
        awaited = [source for source in sources if source.asked_for and source.path in busy]
        if not awaited or time.monotonic() > deadline:
            break
        for source in sources:
            source.stamp = stamp_of(source.path) if source.path and source.stamp else source.stamp
        time.sleep(0.1)
    for source in sources:
        if source.path is not None and source.path in busy:
            if source.asked_for:
                raise TransientError(busy[source.path], source.shown, "Run again when it is done.")
            observer.note(f"{source.shown}: {busy[source.path]} It is left for the next run.")
    return [source for source in sources if source.path not in busy]


def _unsettled_for(path: Path, settle: float) -> float:
    try:
        return min(max(path.stat().st_mtime + settle - time.time(), 0.0), settle)
    except OSError:
        return 0.0

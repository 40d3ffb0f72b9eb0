"""Takes one source in, whole or not at all, as the source that its content shows it to be."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, TransientError
from ..options.read_options import ReadOptions
from ..parsing import read, read_table
from ..runner import Observer
from ..sources.files import stamp_of
from ..store.database import Database
from . import notices
from .catalog import ChangedSource, SourceRecord, entries
from .lineage import forerunner
from .log import Log, Taken
from .matching import NextBatchError


class _ContinuesError(Exception):
    """The new source that is being read is a version of an earlier one."""

    def __init__(self, entry: SourceRecord) -> None:
        self.entry = entry


class TooEarlyError(Exception):
    """It is much like a source that has changed too, and must be read after that one."""


class Intake:
    """Reads a source as its name suggests, and again if its content says otherwise."""

    def __init__(
        self,
        db: Database,
        arrivals: Sequence[ChangedSource],
        options: ReadOptions,
        scratch: Path,
        observer: Observer,
    ) -> None:
        self._db, self._options, self._scratch, self._observer = db, options, scratch, observer
        self._log = Log(db, scratch, db.value("sources.next_game"))
        self._earlier = {entry.source for entry in entries(db)}
        self._last_source = max([*self._earlier, *(a.entry.source for a in arrivals)], default=0)

    def take(self, arrival: ChangedSource, pending: set[int]) -> Taken:
        """`pending` are the known sources that have changed and are still to be read."""
        source, entry = arrival.source, arrival.entry
        try:
            return self._attempt(arrival, pending)
        except NextBatchError:
            self._last_source += 1
            batch = ChangedSource(source, entry._replace(source=self._last_source), None)
            # Its likeness to its own last version must not be taken up again.
            spare = {entry.source} & self._earlier
            self._earlier -= spare
            taken = self.take(batch, set())
            self._earlier |= spare
            notices.next_batch(self._db, source, entry.source, batch.entry.source, self._observer)
        except _ContinuesError as continues:
            before = continues.entry
            self._earlier.remove(before.source)
            self._observer.note(f"{source.shown}: taken as a new version of {before.name}.")
            taken = self.take(
                ChangedSource(source, entry._replace(source=before.source), before), set()
            )
        return taken

    def _attempt(self, arrival: ChangedSource, pending: set[int]) -> Taken:
        db, first_new, earlier = self._db, self._log.next_game, None
        try:
            with db.transaction():
                description, taken = self._read(arrival)
                if arrival.before is None and arrival.source.stamp and self._earlier:
                    earlier = forerunner(db, first_new, self._earlier)
                if earlier and earlier.entry.source in pending:
                    raise TooEarlyError
                if earlier and earlier.gone:
                    raise _ContinuesError(earlier.entry)
        except Exception:
            self._log = Log(db, self._scratch, first_new)
            raise
        notices.source_read(arrival, description, taken, self._observer)
        notices.future_games(db, arrival.source, first_new, self._observer)
        if earlier:
            notices.saved_again(db, arrival.source, earlier, first_new, self._observer)
        return taken

    def _read(self, arrival: ChangedSource) -> tuple[str, Taken]:
        source, entry = arrival.source, arrival.entry
        try:
            if source.path is None:
                reading = read_table(source.table, self._options)
            else:
                reading = read(source.path, self._options, name=source.shown, scratch=self._scratch)
            if arrival.before and arrival.before.name != entry.name:
                self._db.run("sources.rename", **entry._asdict())
            self._db.run("sources.record", **entry._asdict(), description=reading.description)
            taken = self._log.take(arrival, reading.batches)
        except (InputError, NextBatchError):
            _require_unchanged(arrival)
            raise
        _require_unchanged(arrival)
        return reading.description, taken


def _require_unchanged(arrival: ChangedSource) -> None:
    source = arrival.source
    if source.path and source.stamp and stamp_of(source.path) != source.stamp:
        raise TransientError("it changed while it was read.", source.shown, "Run again.")

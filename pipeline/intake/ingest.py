"""The stage that reads new and changed sources into a draft of the store."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, OgiveError, TransientError
from ..read_options import ReadOptions
from ..runner import Observer
from ..sources import read, read_table
from ..store.database import Database
from ..summary import Summary
from . import notices
from .counting import recount
from .ledger import Arrival, Entry, entries
from .lineage import NextBatchError, forerunner
from .locating import stamp_of
from .log import Log, Taken


def ingest(
    db: Database,
    arrivals: Sequence[Arrival],
    options: ReadOptions,
    scratch: Path,
    observer: Observer,
) -> Summary:
    """Take in each source whole or not at all. One that was asked for by name stops the run if it
    cannot be read; one that was found in a folder is set aside, so that it holds up no other."""
    summary, unlike = Summary(), 0
    first_new, distinct = db.value("sources.next_game"), db.value("counting.distinct_games")
    intake = _Intake(db, arrivals, options, scratch, observer)
    for arrival in arrivals:
        source, entry = arrival.source, arrival.entry
        if arrival.moved:
            db.run("sources.rename", **entry._asdict())
            continue
        try:
            taken = intake.take(arrival)
        except OgiveError as error:
            if source.asked_for or options.strict:
                raise
            if isinstance(error, InputError):
                db.run("sources.record", **entry._asdict(), description=None)
                db.run("sources.reject_whole", source=entry.source, reason=str(error))
                summary.rejected += 1
            observer.warn(f"{error}\nThe file is left out until it changes.")
            continue
        summary.inputs[entry.name] = entry.fingerprint
        summary.rejected += taken.rejected
        summary.corrected += taken.corrected
        summary.withdrawn += taken.withdrawn
        unlike += taken.unlike
    replaced = recount(db, first_new, observer)
    logged = db.value("sources.next_game") - first_new
    notices.reused_ids(replaced.games, replaced.unlike + unlike, logged, observer)
    summary.corrected += replaced.games
    summary.added = max(db.value("counting.distinct_games") - distinct + summary.withdrawn, 0)
    return summary


class _ContinuesError(Exception):
    """The new source that is being read is a version of an earlier one."""

    def __init__(self, entry: Entry) -> None:
        self.entry = entry


class _Intake:
    """Reads a source as its name suggests, and again if its content says otherwise."""

    def __init__(
        self,
        db: Database,
        arrivals: Sequence[Arrival],
        options: ReadOptions,
        scratch: Path,
        observer: Observer,
    ) -> None:
        self._db, self._options, self._scratch, self._observer = db, options, scratch, observer
        self._log = Log(db, scratch, db.value("sources.next_game"))
        known = {entry.source for entry in entries(db)}
        arriving = {arrival.entry.source for arrival in arrivals}
        self._unclaimed = known - arriving
        self._last_source = max(known | arriving, default=0)

    def take(self, arrival: Arrival) -> Taken:
        source, entry = arrival.source, arrival.entry
        try:
            return self._attempt(arrival, look_back=arrival.before is None)
        except NextBatchError:
            self._last_source += 1
            taken = self._attempt(Arrival(source, entry._replace(source=self._last_source), None))
            notices.next_batch(source, self._observer)
        except _ContinuesError as continues:
            before = continues.entry
            self._unclaimed.remove(before.source)
            self._observer.note(f"{source.shown}: taken as a new version of {before.name}.")
            taken = self.take(Arrival(source, entry._replace(source=before.source), before))
        return taken

    def _attempt(self, arrival: Arrival, *, look_back: bool = False) -> Taken:
        db, first_new = self._db, self._log.next_game
        try:
            with db.transaction():
                description, taken = self._read(arrival)
                earlier = None
                if look_back and self._unclaimed and arrival.source.stamp:
                    earlier = forerunner(db, first_new, self._unclaimed)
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

    def _read(self, arrival: Arrival) -> tuple[str, Taken]:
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


def _require_unchanged(arrival: Arrival) -> None:
    source = arrival.source
    if source.path and source.stamp and stamp_of(source.path) != source.stamp:
        raise TransientError("it changed while it was read.", source.shown, "Run again.")

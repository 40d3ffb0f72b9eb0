"""The stage that reads new and changed sources into a draft of the store."""

from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, OgiveError, TransientError
from ..read_options import ReadOptions
from ..runner import Observer
from ..sources import read, read_table
from ..store.database import Database
from ..summary import Summary, count
from .counting import recount
from .ledger import Arrival
from .locating import stamp_of
from .log import Log, Taken

_MANY_CORRECTIONS = 5


def ingest(
    db: Database,
    arrivals: Sequence[Arrival],
    options: ReadOptions,
    scratch: Path,
    observer: Observer,
) -> Summary:
    """Take in each source whole or not at all. One that was asked for by name stops the run if it
    cannot be read; one that was found in a folder is set aside, so that it holds up no other."""
    summary = Summary()
    first_new, distinct = db.value("sources.next_game"), db.value("counting.distinct_games")
    log = Log(db, scratch, first_new)
    for arrival in arrivals:
        source, entry = arrival.source, arrival.entry
        if arrival.moved:
            db.run("sources.rename", **entry._asdict())
            continue
        try:
            with db.transaction():
                taken = _take(db, log, arrival, options, scratch, observer)
        except OgiveError as error:
            if source.asked_for or options.strict:
                raise
            log = Log(db, scratch, log.next_game)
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
    replaced = recount(db, first_new, observer)
    if replaced >= max(_MANY_CORRECTIONS, (log.next_game - first_new) / 4):
        observer.warn(
            f"{count(replaced, 'game')} took the place of others with the same ids from another "
            "source. If they are not corrections, make the ids differ from file to file, or pass "
            "`--columns.game_id ''` to do without them, and run again: nothing has been lost."
        )
    summary.corrected += replaced
    summary.added = max(db.value("counting.distinct_games") - distinct + summary.withdrawn, 0)
    return summary


def _take(
    db: Database,
    log: Log,
    arrival: Arrival,
    options: ReadOptions,
    scratch: Path,
    observer: Observer,
) -> Taken:
    source = arrival.source
    try:
        if source.path is None:
            reading = read_table(source.table, options)
        else:
            reading = read(source.path, options, name=source.shown, scratch=scratch)
        db.run("sources.record", **arrival.entry._asdict(), description=reading.description)
        taken = log.take(arrival, reading.batches)
    except InputError:
        _require_unchanged(arrival)
        raise
    _require_unchanged(arrival)

    aside = f", {taken.rejected:,} set aside" if taken.rejected else ""
    description = reading.description.rstrip(".")
    observer.note(f"{source.shown}: {description}; {count(taken.games, 'game')}{aside}.")
    if arrival.reinterpreted and not (arrival.before and arrival.before.failed):
        observer.warn(
            f"{source.shown}: read with other settings than last time, and its games replaced. "
            "To keep settings from run to run, put them in ogive.toml."
        )
    if taken.missing:
        observer.warn(
            f"{source.shown}: {count(taken.missing, 'game')} that it once held still count. "
            "Strike a game out with `ogive void`."
        )
    return taken


def _require_unchanged(arrival: Arrival) -> None:
    source = arrival.source
    if source.path and source.stamp and stamp_of(source.path) != source.stamp:
        raise TransientError("it changed while it was read.", source.shown, "Run again.")

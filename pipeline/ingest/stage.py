"""The stage that reads new and changed sources into a draft of the store."""

from collections import deque
from collections.abc import Sequence
from pathlib import Path

from ..errors import InputError, OgiveError
from ..options.read_options import ReadOptions
from ..records.summary import Summary
from ..runner import Observer
from ..store.database import Database
from . import notices
from .catalog import ChangedSource
from .deduplicate import deduplicate
from .taking import Intake, TooEarlyError


def ingest(
    db: Database,
    arrivals: Sequence[ChangedSource],
    options: ReadOptions,
    scratch: Path,
    observer: Observer,
) -> Summary:
    """Take in each source whole or not at all. One that was asked for by name stops the run if it
    cannot be read; one that was found in a folder is set aside, so that it holds up no other."""
    summary, unlike = Summary(), 0
    first_new, distinct = db.value("sources.next_game"), db.value("deduplicate.distinct_games")
    intake = Intake(db, arrivals, options, scratch, observer)
    queue, changed = deque(arrivals), {a.entry.source for a in arrivals if a.before}
    while queue:
        arrival = queue.popleft()
        source, entry = arrival.source, arrival.entry
        changed.discard(entry.source)
        if arrival.moved:
            db.run("sources.rename", **entry._asdict())
            continue
        try:
            taken = intake.take(arrival, changed)
        except TooEarlyError:
            queue.append(arrival)
            continue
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
    replaced = deduplicate(db, first_new, observer)
    logged = db.value("sources.next_game") - first_new
    notices.reused_ids(replaced.games, replaced.unlike + unlike, logged, observer)
    summary.corrected += replaced.games
    summary.added = max(db.value("deduplicate.distinct_games") - distinct + summary.withdrawn, 0)
    return summary

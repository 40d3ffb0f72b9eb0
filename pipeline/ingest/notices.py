"""What a run says of each source: how it was read, and what may not be as the operator meant."""

from collections.abc import Sequence

from ..records.summary import count
from ..records.time_keys import PER_DAY, from_time, now, to_time
from ..runner import Observer
from ..sources.files import Source
from ..store.database import Database
from .catalog import ChangedSource
from .lineage import Forerunner
from .log import Taken

_MANY_CORRECTIONS = 5
_IDS_SHOWN = 5


def source_read(arrival: ChangedSource, description: str, taken: Taken, observer: Observer) -> None:
    shown = arrival.source.shown
    aside = f", {taken.rejected:,} set aside" if taken.rejected else ""
    observer.note(f"{shown}: {description.rstrip('.')}; {count(taken.games, 'game')}{aside}.")
    if arrival.other_options:
        observer.warn(
            f"{shown}: read with other settings than last time, which now apply to all its games. "
            "To keep settings from run to run, put them in ogive.toml."
        )
    if taken.doubted:
        observer.warn(
            f"{shown}: it has changed much, but is so like its last version that "
            f"{count(taken.corrected + taken.withdrawn, 'game')} of that no longer count. "
            "If it is the next batch, give each batch a file of its own, or each game an id."
        )
    if taken.unvoided:
        observer.warn(
            f"{shown}: {count(taken.unvoided, 'void game')} changed or left it. A game with no id "
            "counts again once it is edited, so void it anew if it should not."
        )
    if ids := taken.still_counting:
        observer.warn(f"{shown}: {count(len(ids), 'game')} that it once held {_still_count(ids)}")


def next_batch(db: Database, source: Source, earlier: int, later: int, observer: Observer) -> None:
    if ids := [row[0] for row in db.rows("lineage.not_repeated", source=earlier, next=later)]:
        observer.warn(
            f"{source.shown}: it holds other games than before, and the "
            f"{count(len(ids), 'earlier game')} {_still_count(ids)}"
        )


def saved_again(
    db: Database, source: Source, earlier: Forerunner, first_new: int, observer: Observer
) -> None:
    """A new file is much like one that is still there."""
    name = earlier.entry.name
    if earlier.undated:
        observer.warn(
            f"{source.shown}: it starts with the games of {name}, but they have neither dates nor "
            "ids, so they now count twice. If it is a copy, rate it alone in a new store."
        )
        return
    rows = db.rows("lineage.left_behind", first_new=first_new, source=earlier.entry.source)
    if ids := [game_id for (game_id,) in rows]:
        observer.warn(
            f"{source.shown}: it is much like {name}, but {count(len(ids), 'game')} that only "
            f"that file holds {_still_count(ids)}"
        )


def future_games(db: Database, source: Source, first_new: int, observer: Observer) -> None:
    """They are rated all the same, since what counts must not depend on the clock."""
    time_key = from_time(now()) + 2 * PER_DAY  # a time zone may put today's games into tomorrow
    ((games, line, first),) = db.rows(
        "sources.first_in_future", first_new=first_new, time_key=time_key
    )
    if games:
        observer.warn(
            f"{source.shown}, line {line}: {to_time(first):%Y-%m-%d} is in the future "
            f"({count(games, 'such game')}). Ratings are given as of the last game, so everyone "
            "else will look long idle. If the date is a slip, correct it and run again."
        )


def reused_ids(replaced: int, unlike: int, logged: int, observer: Observer) -> None:
    """A correction seldom changes both a game's time and its content, or most of a file."""
    if unlike or replaced >= max(_MANY_CORRECTIONS, logged / 4):
        observer.warn(
            f"{count(max(replaced, unlike), 'game')} took the place of others with the same ids. "
            "If they are not corrections, make the ids differ from file to file, or pass "
            "`--columns.game_id ''` to do without them, and run again."
        )


def _still_count(ids: Sequence[str]) -> str:
    listed = " ".join(ids[:_IDS_SHOWN]) + " ..." * (len(ids) > _IDS_SHOWN)
    return f"still count{'s' * (len(ids) == 1)}. To undo that: ogive void {listed}"

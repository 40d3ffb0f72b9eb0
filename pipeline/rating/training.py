"""The games that a fit may see."""

from typing import NamedTuple

from cdn_engine.rating.games import Games

from ..history.batches import BatchLoader
from ..history.partitions import partitions_of, time_keys_of
from ..records.time_keys import EARLIEST
from ..store.database import Database

WINDOW_GAMES = 500_000
WINDOW_PARTICIPANTS = 3_000_000


class Training(NamedTuple):
    """The games that a fit may see: the first half of a pool, or the end of that half."""

    games: Games
    modes: list[str]
    columns: list[str]  # of the games' context
    until: int  # the time key at which the second half starts
    before: int  # how many games come before that


def training_games(
    db: Database, pool: int, until: int | None = None, games: int = WINDOW_GAMES
) -> Training | None:
    """The last `games` before the time key `until`, by default halfway. None if there are none."""
    until, before = cut_off(db, pool, until)
    if not before:
        return None
    most = min(
        games,
        int(WINDOW_PARTICIPANTS / db.value("partitions.participants_per_game", pool=pool)),
    )
    loader = BatchLoader(db, pool)
    loaded = loader.load(instant_at(db, pool, max(before - max(most, 1), 0))[0], until - 1)
    return Training(loaded, loader.pool_names.modes, list(loader.pool_names.context), until, before)


def cut_off(db: Database, pool: int, until: int | None = None) -> tuple[int, int]:
    """A time key, and how many games come before it. By default it is where the first half ends,
    which is where an instant does, so that a time can name it."""
    partitions = partitions_of(db, pool)
    if until is None:
        half = sum(partition.games for partition in partitions) // 2
        return instant_at(db, pool, half) if half else (EARLIEST, 0)
    for last in reversed(partitions):
        if last.first_time_key < until:
            inside = time_keys_of(db, pool, last.first_time_key, until - 1)
            return until, last.first_position + len(inside)
    return until, 0


def instant_at(db: Database, pool: int, position: int) -> tuple[int, int]:
    """Give the time key of the game at a position, and how many games come before that time."""
    partition = next(p for p in partitions_of(db, pool) if position < p.first_position + p.games)
    time_keys = time_keys_of(db, pool, partition.first_time_key, partition.last_time_key)
    time_key = int(time_keys[position - partition.first_position])
    return time_key, partition.first_position + int(time_keys.searchsorted(time_key))

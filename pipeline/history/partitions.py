"""Cuts a pool's games into partitions: periods of time, split further where they are large.

An instant is never split, so a partition is a range of time keys. The cuts depend on the games
alone and not on how they arrived.
"""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from cdn_engine.rating.games import Ints

from ..options.settings import Period, RunSettings
from ..records.time_keys import EARLIEST, LATEST, PER_DAY, UNDATED, to_time
from ..store.database import Database
from .order import in_order, source_ranks


class Scheme(NamedTuple):
    period: Period = "month"
    games: int = 25_000

    @classmethod
    def of(cls, db: Database) -> Self:
        return cls(*db.settings().get("partitions", ()))

    def changed_by(self, settings: RunSettings) -> "Scheme":
        return Scheme(settings.partition or self.period, settings.partition_games or self.games)


class Partition(NamedTuple):
    partition_id: int
    label: str
    first_time_key: int
    last_time_key: int
    first_position: int
    games: int

    @property
    def end(self) -> int:
        """The position after its last game."""
        return self.first_position + self.games


def partitions_of(db: Database, pool: int) -> list[Partition]:
    return [Partition(*row) for row in db.rows("partitions.of_pool", pool=pool)]


def time_keys_of(db: Database, pool: int, first: int = EARLIEST, last: int = LATEST) -> Ints:
    """Give the time keys of the games that count, in order."""
    found = db.run("partitions.time_keys", pool=pool, first=first, last=last).fetchnumpy()
    time_keys: Ints = np.array(found["time_key"], dtype=np.int64)
    time_keys.sort(kind="stable")  # they are nearly always in order already
    return time_keys


def partitions_from(db: Database, pool: int, position: int) -> list[Partition]:
    """Give the partitions from a position on, the first cut down to start at that instant."""
    partitions = [partition for partition in partitions_of(db, pool) if partition.end > position]
    if partitions and (first := partitions[0]).first_position < position:
        time_keys = time_keys_of(db, pool, first.first_time_key, first.last_time_key)
        instant = int(time_keys[position - first.first_position])
        before = int(time_keys.searchsorted(instant))
        partitions[0] = first._replace(
            first_time_key=instant,
            first_position=first.first_position + before,
            games=first.games - before,
        )
    return partitions


def replan(db: Database, settings: RunSettings, edited: bool) -> str | None:
    """Cut anew from the earliest change in each pool, and drop what was worked out from there on,
    unless new games only follow the old. Gives the label of the first partition whose history has
    changed, if any has. Unless games were `edited`, a pool's latest day is not yet history."""
    stored = Scheme.of(db)
    scheme, rewritten = stored.changed_by(settings), []
    with db.transaction():
        db.set_setting("partitions", scheme)
        for pool, _, changed_at, rerate in db.rows("partitions.pools"):
            if changed_at is None and scheme == stored:
                continue
            old = partitions_of(db, pool)
            kept = _untouched(old, changed_at, scheme) if scheme == stored else []
            time_keys = time_keys_of(db, pool, kept[-1].last_time_key + 1 if kept else EARLIEST)
            new = list(_cut(time_keys, scheme, kept[-1] if kept else None))
            db.run("partitions.replace_from", pool=pool, partition_id=len(kept))
            rows = pl.DataFrame(new, schema=Partition._fields, orient="row")
            db.append("_ogive.partitions", rows, pool=pool)
            may_go_on = bool(old) and scheme == stored and not rerate
            if may_go_on and _only_follow(db, pool, old[-1], [*kept, *new], time_keys, changed_at):
                db.run("pool_models.go_on", pool=pool)
                continue
            start = {
                "pool": pool,
                "partition_id": len(kept),
                "position": kept[-1].end if kept else 0,
            }
            db.run("partitions.drop_positions", **start)
            db.run("pool_models.rewind", model=None, **start)
            last = old[-1].last_time_key if old else EARLIEST - 1
            history_ends = (
                last + 1 if edited or rerate or last >= UNDATED else last - last % PER_DAY
            )
            if old and changed_at is not None and changed_at < history_ends:
                rewritten.append(old[min(len(kept), len(old) - 1)])
    return min(rewritten, key=lambda each: each.first_time_key).label if rewritten else None


def _only_follow(
    db: Database, pool: int, last: Partition, new: list[Partition], time_keys: Ints, changed_at: int
) -> bool:
    """Tell whether the games up to the `last` partition's end keep their order and partitions."""
    instant = last.last_time_key
    if (
        changed_at < instant
        or len(new) <= last.partition_id
        or new[last.partition_id].end < last.end
    ):
        return False
    if changed_at > instant:
        return True
    games = db.frame("partitions.games", pool=pool, first=instant, last=instant)
    first = last.first_position + int(time_keys.searchsorted(instant))
    before = db.frame("partitions.order_from", pool=pool, position=first)["game"]
    return games.height > 0 and in_order(games, source_ranks(db))["game"].head(len(before)).equals(
        before
    )


def _untouched(old: list[Partition], changed_at: int, scheme: Scheme) -> list[Partition]:
    earlier = bisect_left([partition.first_time_key for partition in old], changed_at)
    if earlier and changed_at < _period(old[earlier - 1].first_time_key, scheme.period)[1]:
        earlier -= 1
    return old[:earlier]


def _cut(time_keys: Ints, scheme: Scheme, previous: Partition | None) -> Iterator[Partition]:
    partition_id, position, last_period, piece = 0, 0, "", 0
    if previous is not None:
        partition_id, position = previous.partition_id + 1, previous.end
        last_period, _, number = previous.label.partition("/")
        piece = int(number or 1)
    start = 0
    while start < len(time_keys):
        period, end = _period(int(time_keys[start]), scheme.period)
        stop = int(time_keys.searchsorted(end))
        if stop - start > scheme.games:
            before_overflow = time_keys.searchsorted(time_keys[start + scheme.games])
            stop = int(max(before_overflow, time_keys.searchsorted(time_keys[start], "right")))
        piece = piece + 1 if period == last_period else 1
        label = period if piece == 1 else f"{period}/{piece}"
        first, last = int(time_keys[start]), int(time_keys[stop - 1])
        yield Partition(partition_id, label, first, last, position + start, stop - start)
        partition_id, start, last_period = partition_id + 1, stop, period


def _period(time_key: int, period: Period) -> tuple[str, int]:
    """Give the name of the period that holds a time key, and the first time key after it."""
    time = to_time(time_key)
    if time is None:
        return "undated", LATEST
    midnight = time_key - time_key % PER_DAY
    if period == "day":
        return date.isoformat(time), midnight + PER_DAY
    if period == "week":
        year, week, weekday = time.isocalendar()
        return f"{year:04}-W{week:02}", midnight + (8 - weekday) * PER_DAY
    step = np.timedelta64(1, "Y" if period == "year" else "M")
    start = np.datetime64(time_key, "us").astype("M8[Y]" if period == "year" else "M8[M]")
    return str(start), int((start + step).astype("M8[us]").astype(np.int64))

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


def partitions_of(db: Database, pool: int) -> list[Partition]:
    return [Partition(*row) for row in db.rows("partitions.of_pool", pool=pool)]


def time_keys_of(db: Database, pool: int, first: int = EARLIEST, last: int = LATEST) -> Ints:
    """The time keys of the games that count, in order."""
    found = db.run("partitions.time_keys", pool=pool, first=first, last=last).fetchnumpy()
    time_keys: Ints = np.array(found["time_key"], dtype=np.int64)
    time_keys.sort(kind="stable")  # they are nearly always in order already
    return time_keys


def replan(db: Database, settings: RunSettings, edited: bool) -> str | None:
    """Cut anew from the earliest change in each pool, and drop what was worked out from there on.
    Gives the label of the earliest partition whose history has changed, if any has."""
    stored = Scheme.of(db)
    scheme = stored.changed_by(settings)
    rewritten = []
    with db.transaction():
        db.set_setting("partitions", scheme)
        for pool, _, changed_at, rerate in db.rows("partitions.pools"):
            if changed_at is None and scheme == stored:
                continue
            old = partitions_of(db, pool)
            kept = _untouched(old, changed_at, scheme) if scheme == stored else []
            last = old[-1].last_time_key if old else EARLIEST - 1
            latest_day = last + 1 if edited or rerate or last >= UNDATED else last - last % PER_DAY
            if old and changed_at is not None and changed_at < latest_day:
                rewritten.append(old[min(len(kept), len(old) - 1)])
            db.run("partitions.truncate", pool=pool, partition_id=len(kept))
            db.run("pool_models.rewind", model=None, pool=pool, partition_id=len(kept))
            time_keys = time_keys_of(db, pool, kept[-1].last_time_key + 1 if kept else EARLIEST)
            new = list(_cut(time_keys, scheme, kept[-1] if kept else None))
            rows = pl.DataFrame(new, schema=Partition._fields, orient="row")
            db.append("_ogive.partitions", rows, pool=pool)
    return (
        min(rewritten, key=lambda partition_id: partition_id.first_time_key).label
        if rewritten
        else None
    )


def _untouched(old: list[Partition], changed_at: int, scheme: Scheme) -> list[Partition]:
    earlier = bisect_left([partition.first_time_key for partition in old], changed_at)
    if earlier and changed_at < _period(old[earlier - 1].first_time_key, scheme.period)[1]:
        earlier -= 1
    return old[:earlier]


def _cut(time_keys: Ints, scheme: Scheme, previous: Partition | None) -> Iterator[Partition]:
    partition_id, position, last_period, piece = 0, 0, "", 0
    if previous is not None:
        partition_id, position = previous.partition_id + 1, previous.first_position + previous.games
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
    """The name of the period that holds a time key, and the first time key after it."""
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

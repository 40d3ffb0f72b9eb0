"""Cuts a pool's games into partitions: periods of time, split further where they are large.

An instant is never split, so a partition is a range of moments. The cuts depend on the games alone
and not on how they arrived.
"""

from bisect import bisect_left
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple, Self

import numpy as np
import polars as pl

from cdn_engine.rating.games import Ints

from ..options.settings import Period, RunSettings
from ..records.time_keys import EARLIEST, LATEST, PER_DAY, to_time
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
    part: int
    label: str
    first_moment: int
    last_moment: int
    first_position: int
    games: int


def partitions_of(db: Database, pool: int) -> list[Partition]:
    return [Partition(*row) for row in db.rows("partitions.of_pool", pool=pool)]


def moments_of(db: Database, pool: int, first: int = EARLIEST, last: int = LATEST) -> Ints:
    """The moments of the games that count, in order."""
    found = db.run("partitions.moments", pool=pool, first=first, last=last).fetchnumpy()
    moments: Ints = np.array(found["moment"], dtype=np.int64)
    moments.sort(kind="stable")  # they are nearly always in order already
    return moments


def replan(db: Database, settings: RunSettings) -> str | None:
    """Cut anew from the earliest change in each pool, and drop what was worked out from there on.
    Gives the label of the earliest partition whose history has changed, if any has."""
    stored = Scheme.of(db)
    scheme = stored.changed_by(settings)
    rewritten = []
    with db.transaction():
        db.set_setting("partitions", scheme)
        for pool, _, changed_at, _ in db.rows("partitions.pools"):
            if changed_at is None and scheme == stored:
                continue
            old = partitions_of(db, pool)
            kept = _untouched(old, changed_at, scheme) if scheme == stored else []
            if old and changed_at is not None and changed_at <= old[-1].last_moment:
                rewritten.append(old[min(len(kept), len(old) - 1)])
            db.run("partitions.truncate", pool=pool, part=len(kept))
            db.run("tracks.rewind", model=None, pool=pool, part=len(kept))
            moments = moments_of(db, pool, kept[-1].last_moment + 1 if kept else EARLIEST)
            new = list(_cut(moments, scheme, kept[-1] if kept else None))
            rows = pl.DataFrame(new, schema=Partition._fields, orient="row")
            db.append("_ogive.partitions", rows, pool=pool)
    return min(rewritten, key=lambda part: part.first_moment).label if rewritten else None


def _untouched(old: list[Partition], changed_at: int, scheme: Scheme) -> list[Partition]:
    earlier = bisect_left([partition.first_moment for partition in old], changed_at)
    if earlier and changed_at < _period(old[earlier - 1].first_moment, scheme.period)[1]:
        earlier -= 1
    return old[:earlier]


def _cut(moments: Ints, scheme: Scheme, previous: Partition | None) -> Iterator[Partition]:
    part, position, last_period, piece = 0, 0, "", 0
    if previous is not None:
        part, position = previous.part + 1, previous.first_position + previous.games
        last_period, _, number = previous.label.partition("/")
        piece = int(number or 1)
    start = 0
    while start < len(moments):
        period, end = _period(int(moments[start]), scheme.period)
        stop = int(moments.searchsorted(end))
        if stop - start > scheme.games:
            before_overflow = moments.searchsorted(moments[start + scheme.games])
            stop = int(max(before_overflow, moments.searchsorted(moments[start], "right")))
        piece = piece + 1 if period == last_period else 1
        label = period if piece == 1 else f"{period}/{piece}"
        first, last = int(moments[start]), int(moments[stop - 1])
        yield Partition(part, label, first, last, position + start, stop - start)
        part, start, last_period = part + 1, stop, period


def _period(moment: int, period: Period) -> tuple[str, int]:
    """The name of the period that holds a moment, and the first moment after it."""
    time = to_time(moment)
    if time is None:
        return "undated", LATEST
    midnight = moment - moment % PER_DAY
    if period == "day":
        return date.isoformat(time), midnight + PER_DAY
    if period == "week":
        year, week, weekday = time.isocalendar()
        return f"{year:04}-W{week:02}", midnight + (8 - weekday) * PER_DAY
    step = np.timedelta64(1, "Y" if period == "year" else "M")
    start = np.datetime64(moment, "us").astype("M8[Y]" if period == "year" else "M8[M]")
    return str(start), int((start + step).astype("M8[us]").astype(np.int64))

"""The nightly summary, in plain words."""

from datetime import timedelta
from pathlib import Path

from ..evaluation import storage
from ..evaluation.verdict import verdict_of
from ..records.summary import count
from ..records.time_keys import now
from ..store.reading import read_store

_POOLS_NAMED = 10


def nightly_summary(store: Path, report: Path) -> str | None:
    """Give None if there has been no evaluation."""
    with read_store(store) as db:
        if (evaluation := storage.load(db)) is None:
            return None
        (day,) = db.records("health.since", time=now() - timedelta(days=1))
        (fresh,) = db.records("health.freshness")
        leaders = sorted(db.rows("evaluation.leaders"))[:_POOLS_NAMED]
    edits = "".join(f", {day[word]:,} {word}" for word in ("corrected", "removed") if day[word])
    aside = f", and has set aside {count(fresh['rejects'], 'record')}" * bool(fresh["rejects"])
    where = " in {}" * (len(leaders) > 1)
    return "\n".join(
        [
            f"In the last 24 hours: {count(day['added'], 'new game')}{edits}.",
            f"The store holds {count(fresh['games'], 'game')}{aside}.",
            *(f"First{where.format(pool)}: {player}." for pool, player in leaders),
            f"{verdict_of(evaluation).headline}.",
            f"The report is {report}",
        ]
    )

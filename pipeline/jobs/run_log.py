"""Each run's row in the table `runs`."""

import json
from datetime import datetime

from .. import __version__
from ..rating.pool_models import choices_of
from ..records.summary import Summary
from ..records.time_keys import now
from ..store.database import Database

KEPT_APART, FOLDED_EVERY = 10_000, 1_000  # runs
_COUNTS = ("added", "corrected", "withdrawn", "voided", "restored", "rejected")


def open_run(db: Database, command: str, start: datetime, changes: Summary, resumed: bool) -> None:
    counts = {name: getattr(changes, name) for name in _COUNTS}
    inputs = json.dumps(changes.inputs)
    with db.transaction():
        db.run("runs.open", command=command, now=start, inputs=inputs, resumed=resumed, **counts)


def close_run(db: Database, summary: Summary, prefect_run_id: str | None) -> None:
    """Finish the row, and complete `summary` with what earlier attempts at this run did."""
    parameters: dict[str, dict[str, dict[str, float]]] = {}
    for (pool, model), choice in choices_of(db).items():
        parameters.setdefault(pool, {})[model] = choice.params
    summary.games = db.value("runs.games")
    db.run(
        "runs.close",
        now=now(),
        version=__version__,
        prefect_run_id=prefect_run_id,
        parameters=json.dumps(parameters),
        games=summary.games,
        rated=summary.rated,
        partitions=summary.partitions,
        timings=json.dumps({stage: round(took, 3) for stage, took in summary.timings.items()}),
    )
    summary.run_id, *counts = db.rows("runs.last")[0]
    for name, number in zip(_COUNTS, counts, strict=True):
        setattr(summary, name, number)
    if summary.run_id and summary.run_id % FOLDED_EVERY == 0:
        with db.transaction():
            db.run("runs.fold", up_to=summary.run_id - KEPT_APART)

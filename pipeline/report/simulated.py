"""Tells the sources of simulated games from the others, so that pages can say so."""

import hashlib
from functools import cache

from ..store.assets import DATA
from ..store.database import Database

SIMULATED = "These games are simulated. No figure here says anything about real games."
SUFFIX = ".simulated.csv"  # of the demo's file


def is_simulated(name: str, fingerprint: str) -> bool:
    """Tell whether a source is the demo's league, or the sample in `data/`."""
    return name.endswith(SUFFIX) or fingerprint == _sample_fingerprint()


def notice_of(db: Database) -> str | None:
    return SIMULATED if any(is_simulated(*row) for row in db.rows("report.sources")) else None


@cache
def _sample_fingerprint() -> str:
    return hashlib.sha256((DATA / "league.csv").read_bytes()).hexdigest()

"""A track before its first game: newcomers, and those who were given a starting skill."""

import polars as pl

from cdn_engine.rating.model import Model

from ..partitioning.roster import Roster
from ..records.names import name_key
from ..store.database import Database
from ..store.snapshots import Snapshot
from . import tally


def starting_skills(db: Database, pool: int, roster: Roster) -> dict[int, tuple[float, float]]:
    """The mean and sd that players were given, by player code."""
    rows = db.rows("edits.starting_skills", pool=pool)
    case_sensitive = bool(rows) and db.is_case_sensitive()
    keys = pl.Series([name_key(name, case_sensitive) for name, _, _ in rows], dtype=pl.String)
    spelling = dict(zip(roster.keys, range(len(roster.keys)), strict=True)) if rows else {}
    # Where two who have starting skills were merged, the one whose name is kept comes last.
    given = sorted(zip(keys, rows, strict=True), key=lambda pair: roster.own[spelling[pair[0]]])
    return {int(roster.player[spelling[key]]): (mean, sd) for key, (_, mean, sd) in given}


def first_snapshot(
    model: Model, roster: Roster, skills: dict[int, tuple[float, float]]
) -> Snapshot:
    start = grown(model, roster, None)
    for player, (mean, sd) in skills.items():
        model.set_skill(start.state, player, mean, sd)
    return start


def grown(model: Model, roster: Roster, snapshot: Snapshot | None) -> Snapshot:
    """The snapshot with a row for every name that the pool has now."""
    part, state, counts = snapshot or (0, None, None)
    players = len(roster.spellings)
    state = model.grow(state, players, roster.modes, len(roster.variants))
    return Snapshot(part, state, tally.grow(counts, players))

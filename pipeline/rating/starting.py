"""A pool model before its first game: newcomers, and those who were given a starting skill."""

import polars as pl

from cdn_engine.rating.conversions import Imported
from cdn_engine.rating.model import Model

from ..history.pool_names import PoolNames
from ..records.names import name_key
from ..store.checkpoints import Checkpoint
from ..store.database import Database
from . import player_counts


def starting_skills(db: Database, pool: int, pool_names: PoolNames) -> dict[int, Imported]:
    """The ratings that players were given, by player code."""
    rows = db.rows("edits.starting_skills", pool=pool)
    case_sensitive = bool(rows) and db.is_case_sensitive()
    keys = pl.Series([name_key(name, case_sensitive) for name, *_ in rows], dtype=pl.String)
    alias = dict(zip(pool_names.keys, range(len(pool_names.keys)), strict=True)) if rows else {}
    # Where two who have starting skills were merged, the one whose name is kept comes last.
    given = sorted(zip(keys, rows, strict=True), key=lambda pair: pool_names.own[alias[pair[0]]])
    return {int(pool_names.player[alias[key]]): Imported(*rating) for key, (_, *rating) in given}


def first_checkpoint(
    model: Model, pool_names: PoolNames, skills: dict[int, Imported]
) -> Checkpoint:
    start = grown(model, pool_names, None)
    for player, rating in skills.items():
        model.set_skill(start.state, player, *rating.skill_under(model))
    return start


def grown(model: Model, pool_names: PoolNames, checkpoint: Checkpoint | None) -> Checkpoint:
    """The checkpoint with a row for every name that the pool has now."""
    partition_id, state, counts = checkpoint or (0, None, None)
    players = len(pool_names.aliases)
    state = model.grow(state, players, pool_names.modes, len(pool_names.variants))
    return Checkpoint(partition_id, state, player_counts.grow(counts, players))

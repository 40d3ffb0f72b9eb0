"""The state from which a pool model starts: newcomers, starting skills, or a stored checkpoint."""

import numpy as np
import polars as pl

from cdn_engine.rating.conversions import Imported
from cdn_engine.rating.model import Model, State

from ..history.pool_names import PoolNames
from ..records.names import name_key
from ..store import checkpoints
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
    start = fresh_checkpoint(model, pool_names)
    for player, rating in skills.items():
        model.set_skill(start.state, player, *rating.skill_under(model))
    return start


def fresh_checkpoint(model: Model, pool_names: PoolNames) -> Checkpoint:
    """Make the state in which everyone is a newcomer."""
    players = len(pool_names.codes)
    return Checkpoint(0, grown(model, pool_names, None, players), player_counts.fresh(players))


def stored_checkpoint(
    db: Database, pool_model: int, model: Model, pool_names: PoolNames, position: int, shared: State
) -> Checkpoint:
    """Complete a checkpoint's `shared` state with a row for each of these names."""
    players = len(pool_names.codes)
    state, counts = grown(model, pool_names, shared, players), player_counts.fresh(players)
    for places, rows in checkpoints.load_players(db, pool_model, position, pool_names.codes):
        counts[places], skills = np.hsplit(rows, [counts.shape[1]])
        stored = shared._replace(players=np.ascontiguousarray(skills).view(np.float64))
        state.players[places] = grown(model, pool_names, stored, len(places)).players
    return Checkpoint(position, grown(model, pool_names, state, players), counts)


def grown(model: Model, pool_names: PoolNames, state: State | None, players: int) -> State:
    """Give the state room for so many players, and for the pool's modes, variants and labels."""
    return model.grow(state, players, pool_names.modes, len(pool_names.variants), pool_names.labels)

"""Writes a finished pool model's skills, and its pool's names, to the store."""

import json
from collections.abc import Collection

import numpy as np
import polars as pl

from cdn_engine.rating.forecast import COLUMNS
from cdn_engine.rating.games import Floats, Games, Ints
from cdn_engine.rating.model import Model, State

from ..history.pool_names import PoolNames
from ..records.names import name_key
from ..records.summary import Move
from ..records.time_keys import PER_DAY, UNDATED
from ..store import checkpoints
from ..store.checkpoints import Checkpoint
from ..store.database import Database
from .player_counts import ALIAS, GAMES, LAST_TIME_KEY


def write_current_skills(
    db: Database,
    model: Model,
    pool: int,
    pool_names: PoolNames,
    end: Checkpoint,
    seeded: Collection[int],
) -> list[Move]:
    """Store the skills of those who have played or were `seeded`, and say who has moved most."""
    listed = end.player_counts[:, GAMES] > 0
    listed[list(seeded)] = True
    players = np.flatnonzero(listed)
    mean, sd = model.skills(end.state)
    latest = int(end.player_counts[:, LAST_TIME_KEY].max())
    day = latest / PER_DAY if latest < UNDATED and end.partition_id else np.nan
    solo, home = (model.forecast(end.state, _alone(players, day, at)) for at in (False, True))
    skills = pl.DataFrame(
        {
            "player": players,
            "mean": mean[players],
            "sd": sd[players],
            "games": end.player_counts[players, GAMES],
            "last_time_key": end.player_counts[players, LAST_TIME_KEY],
            **{f"solo_{name}": solo[:, column] for column, name in enumerate(COLUMNS)},
            **{f"home_{name}": home[:, column] for column, name in enumerate(COLUMNS[:2])},
        }
    ).with_columns(pl.when(pl.col("games") > 0).then("last_time_key"))
    grid, skills = _with_functions(skills, model, end.state, players)
    offsets = pl.DataFrame(model.mode_offsets(end.state), ["player", "mode", "shift"], orient="col")
    pool_model = {"model": model.name, "pool": pool}
    with db.transaction():
        _write_names(db, pool, pool_names, end.player_counts)
        with db.lend("new_skills", skills.select("player", "mean")):
            moves = [Move(model.name, *row) for row in db.rows("pool_models.movers", **pool_model)]
        db.run("pool_models.clear_skills", **pool_model, **model.drift._asdict(), grid=grid)
        db.append("_ogive.skills", skills, **pool_model)
        db.append("_ogive.mode_offsets", offsets, **pool_model)
        for partition_id in checkpoints.parts(db, model.name, pool):
            if not checkpoints.is_worth_keeping(partition_id, end.partition_id):
                checkpoints.drop(db, model.name, pool, partition_id)
    return moves


def _with_functions(
    skills: pl.DataFrame, model: Model, state: State, players: Ints
) -> tuple[str | None, pl.DataFrame]:
    functions = model.skill_functions(state)
    if functions is None:
        return None, skills
    cdfs: Floats = np.ascontiguousarray(functions[1][players])
    numbers = pl.Series(cdfs).arr.to_list().cast(pl.List(pl.String)).list.join(",")
    return json.dumps(functions[0].tolist()), skills.with_columns(cdf="[" + numbers + "]")


def _write_names(db: Database, pool: int, pool_names: PoolNames, player_counts: Ints) -> None:
    first = player_counts[pool_names.player, ALIAS]
    names = pool_names.aliases.gather(np.where(first >= 0, first, pool_names.player))
    case_sensitive = db.is_case_sensitive()
    for of_pool, old, new in db.rows("edits.merges"):
        key = name_key(new, case_sensitive)
        if of_pool == pool and key == name_key(old, case_sensitive):  # it changes only capitals
            names = names.set(pool_names.keys.gather(pool_names.player) == key, new)
    rows = pl.DataFrame({"player": pool_names.player, "name": names}).with_row_index("alias")
    db.run("pool_models.clear_players", pool=pool)
    db.append("_ogive.players", rows, pool=pool)


def _alone(players: Ints, day: float, home: bool) -> Games:
    """One game in which each player is a team."""
    size, none = len(players), np.zeros(1, np.int64)
    return Games(
        team_start=np.array([0, size]),
        day=np.array([day]),
        mode=none,
        variant=none,
        seat_start=np.arange(size + 1),
        home=np.full(size, home),
        rank=np.ones(size, np.int64),
        team_score=np.full(size, np.nan),
        player=np.ascontiguousarray(players),
        score=np.full(size, np.nan),
        weight=np.ones(size),
        dnf=np.zeros(size, np.bool_),
    )

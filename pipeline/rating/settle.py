"""Writes a finished track's skills, and its pool's names, to the store."""

import json
from collections.abc import Collection

import numpy as np
import polars as pl

from cdn_engine.rating.forecast import COLUMNS
from cdn_engine.rating.games import Floats, Games, Ints
from cdn_engine.rating.model import Model, State

from ..partitioning.roster import Roster
from ..records.names import name_key
from ..records.time_keys import PER_DAY, UNDATED
from ..store import snapshots
from ..store.database import Database
from ..store.snapshots import Snapshot
from ..summary import Move
from .tally import GAMES, LAST_MOMENT, SPELLING


def settle(
    db: Database, model: Model, pool: int, roster: Roster, end: Snapshot, seeded: Collection[int]
) -> list[Move]:
    """Store the skills of those who have played or were `seeded`, and say who has moved most."""
    listed = end.tally[:, GAMES] > 0
    listed[list(seeded)] = True
    players = np.flatnonzero(listed)
    mean, sd = model.skills(end.state)
    latest = int(end.tally[:, LAST_MOMENT].max())
    day = latest / PER_DAY if latest < UNDATED and end.part else np.nan
    solo, home = (model.forecast(end.state, _alone(players, day, at)) for at in (False, True))
    skills = pl.DataFrame(
        {
            "player": players,
            "mean": mean[players],
            "sd": sd[players],
            "games": end.tally[players, GAMES],
            "last_moment": end.tally[players, LAST_MOMENT],
            **{f"solo_{name}": solo[:, column] for column, name in enumerate(COLUMNS)},
            **{f"home_{name}": home[:, column] for column, name in enumerate(COLUMNS[:2])},
        }
    ).with_columns(pl.when(pl.col("games") > 0).then("last_moment"))
    grid, skills = _with_functions(skills, model, end.state, players)
    offsets = pl.DataFrame(model.mode_offsets(end.state), ["player", "mode", "shift"], orient="col")
    track = {"model": model.name, "pool": pool}
    with db.transaction():
        _write_names(db, pool, roster, end.tally)
        with db.lend("new_skills", skills.select("player", "mean")):
            moves = [Move(model.name, *row) for row in db.rows("tracks.movers", **track)]
        db.run("tracks.settle", **track, **model.drift._asdict(), grid=grid)
        db.append("_ogive.skills", skills, **track)
        db.append("_ogive.mode_offsets", offsets, **track)
        for part in snapshots.parts(db, model.name, pool):
            if not snapshots.is_worth_keeping(part, end.part):
                snapshots.drop(db, model.name, pool, part)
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


def _write_names(db: Database, pool: int, roster: Roster, tally: Ints) -> None:
    first = tally[roster.player, SPELLING]
    names = roster.spellings.gather(np.where(first >= 0, first, roster.player))
    case_sensitive = db.is_case_sensitive()
    for of_pool, old, new in db.rows("edits.merges"):
        key = name_key(new, case_sensitive)
        if of_pool == pool and key == name_key(old, case_sensitive):  # it changes only capitals
            names = names.set(roster.keys.gather(roster.player) == key, new)
    rows = pl.DataFrame({"player": roster.player, "name": names}).with_row_index("spelling")
    db.run("tracks.clear_players", pool=pool)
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

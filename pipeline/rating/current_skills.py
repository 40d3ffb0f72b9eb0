"""Writes a finished pool model's skills, and its pool's names, to the store."""

import json
from collections.abc import Collection

import numpy as np
import polars as pl

from cdn_engine.rating.components import components_of
from cdn_engine.rating.games import Floats, Ints
from cdn_engine.rating.model import Model, State

from ..history.pool_names import PoolNames
from ..records.names import name_key
from ..store.checkpoints import Checkpoint
from ..store.database import Database
from .effects import effect_rows
from .player_counts import ALIAS, GAMES, LAST_TIME_KEY


def write_current_skills(
    db: Database,
    model: Model,
    pool: int,
    pool_names: PoolNames,
    end: Checkpoint,
    seeded: Collection[int],
    everyone: bool,
) -> None:
    """Store the skills of those who have played or were `seeded`. Unless `pool_names` has
    `everyone`, the stored rows of all other players stay."""
    listed = end.player_counts[:, GAMES] > 0
    listed[list(seeded)] = True
    players = np.flatnonzero(listed)
    terms, state = model.duel_terms(end.state, players), end.state
    columns = {
        name: column for name, column in terms.players._asdict().items() if column is not None
    }
    skills = pl.DataFrame(
        {
            "player": pool_names.codes[players],
            "games": end.player_counts[players, GAMES],
            "last_time_key": end.player_counts[players, LAST_TIME_KEY],
            "component": state.components(players),
            **columns,
        },
        nan_to_null=True,
    ).with_columns(pl.when(pl.col("games") > 0).then(pl.col("last_time_key", "component")))
    grid, skills = _with_functions(skills, model, state, players)
    pool_terms = pl.DataFrame([terms.pool._asdict() | {"present": state.present}]).fill_nan(None)
    places, mode, shift = model.mode_offsets(state)
    offsets = pl.DataFrame({"player": pool_names.codes[places], "mode": mode, "shift": shift})
    moved = pl.DataFrame({"player": pool_names.codes[: 0 if everyone else None]})
    pool_model = {"model": model.name, "pool": pool}
    with db.transaction():
        if not everyone:  # the new games may have linked the components of players who sat out
            former = db.frame("pool_models.components", **pool_model, moved=moved)
            roots = components_of(state.links, former["component"].to_numpy())
            joined = former.with_columns(root=roots).filter(pl.col("root") != pl.col("component"))
            db.run("pool_models.join_components", **pool_model, joined=joined)
        db.run("pool_models.clear_skills", **pool_model, everyone=everyone, moved=moved)
        _write_names(db, pool, pool_names, end.player_counts)
        db.append("_ogive.pool_terms", pool_terms, **pool_model, grid=grid)
        db.append("_ogive.covariances", _covariances(terms.covariance), **pool_model)
        db.append("_ogive.skills", skills, **pool_model)
        db.append("_ogive.mode_offsets", offsets, **pool_model)
        if model.context:
            db.append("_ogive.effects", effect_rows(model, state, pool_names), **pool_model)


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
    first, codes = player_counts[pool_names.player, ALIAS], pool_names.codes
    shown = np.where(first >= 0, codes.searchsorted(first), pool_names.player)
    names = pool_names.aliases.gather(shown)
    case_sensitive = db.is_case_sensitive()
    for of_pool, old, new in db.rows("edits.merges"):
        key = name_key(new, case_sensitive)
        if of_pool == pool and key == name_key(old, case_sensitive):  # it changes only capitals
            names = names.set(pool_names.keys.gather(pool_names.player) == key, new)
    rows = pl.DataFrame({"alias": codes, "player": codes[pool_names.player], "name": names})
    db.append("_ogive.players", rows, pool=pool)


def _covariances(covariance: Floats | None) -> pl.DataFrame:
    if covariance is None:
        return pl.DataFrame()
    slot, other = np.tril_indices(len(covariance))
    return pl.DataFrame({"slot": slot, "other": other, "covariance": covariance[slot, other]})

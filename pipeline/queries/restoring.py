"""A `Rater` that goes on from where a store's last run ended."""

import math

import numpy as np

from cdn_engine import Rater
from cdn_engine.rating.online.rater import restore
from cdn_engine.rating.online.saving import Saved

from ..history.pool_names import PoolNames, merge_targets
from ..rating.pool_models import pool_model_of
from ..rating.progress import last_checkpoint
from ..rating.starting import first_checkpoint, grown, starting_skills, stored_checkpoint
from ..store import checkpoints
from ..store.database import Database
from .lookup import Scope


def rater_of(db: Database, scope: Scope) -> Rater:
    return restore(saved_of(db, scope))


def saved_of(db: Database, scope: Scope) -> Saved:
    """Give a pool model and its last state, with the players numbered in order of name."""
    pool_model = pool_model_of(db, scope.model, scope.pool)
    model, pool_names = pool_model.build(), PoolNames.load(db, scope.pool)
    start = last_checkpoint(db, pool_model)
    if start.shared and model.is_static:
        from ..rating.static import load_static

        model, state = load_static(db, pool_model, pool_names)
    elif start.shared:
        number, position = pool_model.number, start.position
        state = stored_checkpoint(db, number, model, pool_names, position, start.shared).state
    elif arrays := checkpoints.load_format_1(db, scope.model, scope.pool):
        present = db.value("queries.present", model=scope.model, pool=scope.pool)
        former = model.upgraded_state(arrays, math.nan if present is None else present)
        state = grown(model, pool_names, former, len(pool_names.codes))
    else:  # no game counts
        skills = starting_skills(db, scope.pool, pool_names)
        state = first_checkpoint(model, pool_names, skills).state
    listed = db.frame("queries.listed", model=scope.model, pool=scope.pool)
    case_sensitive = db.is_case_sensitive()
    named = db.rows("partitions.names", kind="label", pool=scope.pool) if model.context else []
    labels = ["", *(name for _, name in named)]
    return Saved(
        model=model,
        state=model.renumbered(state, listed["player"].to_numpy().astype(np.int64)),
        players=listed["name"].to_list(),
        modes=pool_names.modes,
        variants=pool_names.variants,
        labels=labels,
        case_sensitive=case_sensitive,
        aliases=merge_targets(db, scope.pool, case_sensitive),
        games=listed["games"].to_list(),
        last_days=listed["last_day"].fill_null(math.nan).to_list(),
    )

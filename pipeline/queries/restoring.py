"""A `Rater` that goes on from where a store's last run ended."""

import math

from cdn_engine import Rater
from cdn_engine.rating.live.rater import restore
from cdn_engine.rating.live.snapshot import Snapshot

from ..errors import InputError
from ..history.pool_names import PoolNames, merge_targets
from ..rating.pool_models import pool_models_of
from ..rating.starting import first_checkpoint, grown, starting_skills
from ..records.time_keys import PER_DAY, UNDATED
from ..store import checkpoints
from ..store.database import Database
from .lookup import Scope


def rater_of(db: Database, scope: Scope) -> Rater:
    (pool_model,) = (
        t for t in pool_models_of(db) if (t.model, t.pool) == (scope.model, scope.pool)
    )
    model, pool_names = pool_model.build(), PoolNames.load(db, scope.pool)
    if pool_model.revision != model.revision:
        raise InputError(
            f"The store was rated by another revision of the model {model.name}.",
            fix="Bring it up to date with `ogive run`.",
        )
    saved = checkpoints.load(db, scope.model, scope.pool, pool_model.rated)
    if saved is None:  # no game counts
        saved = first_checkpoint(model, pool_names, starting_skills(db, scope.pool, pool_names))
    state = grown(model, pool_names, saved).state
    listed = db.rows("queries.listed", model=scope.model, pool=scope.pool)
    latest = max((time_key for _, _, time_key in listed if time_key is not None), default=UNDATED)
    case_sensitive = db.is_case_sensitive()
    return restore(
        Snapshot(
            model=model,
            state=state._replace(players=state.players[[code for code, _, _ in listed]]),
            players=[name for _, name, _ in listed],
            modes=pool_names.modes,
            variants=pool_names.variants,
            latest_day=latest / PER_DAY if latest < UNDATED else math.nan,
            case_sensitive=case_sensitive,
            aliases=merge_targets(db, scope.pool, case_sensitive),
        )
    )

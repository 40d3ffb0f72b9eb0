"""A `Rater` that goes on from where a store's last run ended."""

import math

from cdn_engine import Rater
from cdn_engine.rating.live.rater import restore
from cdn_engine.rating.live.snapshot import Snapshot

from ..errors import InputError
from ..partitioning.roster import Roster, merge_targets
from ..rating.starting import first_snapshot, grown, starting_skills
from ..rating.tracks import tracks_of
from ..records.time_keys import PER_DAY, UNDATED
from ..store import snapshots
from ..store.database import Database
from .lookup import Scope


def rater_of(db: Database, scope: Scope) -> Rater:
    (track,) = (t for t in tracks_of(db) if (t.model, t.pool) == (scope.model, scope.pool))
    model, roster = track.build(), Roster.load(db, scope.pool)
    if track.revision != model.revision:
        raise InputError(
            f"The store was rated by another revision of the model {model.name}.",
            fix="Bring it up to date with `ogive run`.",
        )
    saved = snapshots.load(db, scope.model, scope.pool, track.rated)
    if saved is None:  # no game counts
        saved = first_snapshot(model, roster, starting_skills(db, scope.pool, roster))
    state = grown(model, roster, saved).state
    listed = db.rows("queries.listed", model=scope.model, pool=scope.pool)
    latest = max((moment for _, _, moment in listed if moment is not None), default=UNDATED)
    case_sensitive = db.is_case_sensitive()
    return restore(
        Snapshot(
            model=model,
            state=state._replace(players=state.players[[code for code, _, _ in listed]]),
            players=[name for _, name, _ in listed],
            modes=roster.modes,
            variants=roster.variants,
            latest_day=latest / PER_DAY if latest < UNDATED else math.nan,
            case_sensitive=case_sensitive,
            aliases=merge_targets(db, scope.pool, case_sensitive),
        )
    )

"""The skills of a static model: those of all its pool's games at once, whatever their order."""

import json

import numpy as np

from cdn_engine.rating.games import Games
from cdn_engine.rating.model import Model, State
from cdn_engine.rating.models.cdn import Cdn
from cdn_engine.rating.smoothing import smoothed_means

from ..history.batches import BatchLoader, as_read_by
from ..history.pool_names import PoolNames
from ..records.time_keys import EARLIEST, LATEST
from ..store import checkpoints
from ..store.checkpoints import Checkpoint
from ..store.database import Database
from .fit import with_settings_of
from .pool_models import PoolModel
from .starting import first_checkpoint, fresh_checkpoint, starting_skills, stored_checkpoint


def solve_static(
    db: Database, pool_model: PoolModel, names: PoolNames, live: Checkpoint
) -> tuple[Model, Checkpoint]:
    """Work the skills out, and save them in the place of the `live` ones.

    The games are put in an order that only their content decides. Parameters that come from a fit
    are fitted again on all of them, so these serve no forecast that is stored or scored.
    """
    model = pool_model.build()
    assert isinstance(model, Cdn)
    games = as_read_by(model, _in_order_of_content(db, pool_model.pool, names), list(names.context))
    if pool_model.choice.seed is not None:
        start = with_settings_of(model.name, model.params)
        model = Cdn(start.fitted(games, names.modes, pool_model.choice.seed).params)
    state = first_checkpoint(model, names, starting_skills(db, pool_model.pool, names)).state
    means = smoothed_means(model, state, games)
    players, one_node = np.unique(games.player, return_index=True)
    model.set_means(state, players, means[one_node])
    end, number = live._replace(state=state), _number(pool_model)
    db.run("checkpoints.drop_after", pool_model=number, position=-1)
    checkpoints.save(db, number, end, fresh_checkpoint(model, names), names.codes)
    db.set_setting(_setting(pool_model), json.dumps(model.params))
    return model, end


def load_static(db: Database, pool_model: PoolModel, names: PoolNames) -> tuple[Model, State]:
    """Load what `solve_static` has saved."""
    model, number = Cdn(json.loads(db.settings()[_setting(pool_model)])), _number(pool_model)
    shared = checkpoints.load_shared(db, number, pool_model.rated)
    return model, stored_checkpoint(db, number, model, names, pool_model.rated, shared).state


def _in_order_of_content(db: Database, pool: int, names: PoolNames) -> Games:
    games = BatchLoader(db, pool, names).load(EARLIEST, LATEST)
    order = db.run("partitions.by_content", pool=pool).fetchnumpy()["position"]
    return games.reordered(np.asarray(order))._replace(day=np.full(games.size, np.nan))


def _number(pool_model: PoolModel) -> int:
    """The number of the checkpoint, which no pool model has."""
    return -1 - pool_model.pool


def _setting(pool_model: PoolModel) -> str:
    return f"static_params_{pool_model.pool}"

"""Revises every past skill with all the games, and stores the result beside the live history."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from cdn_engine.rating.registry import DEFAULT_MODEL

from ..errors import InputError
from ..options.settings import DEFAULT_WAIT, RunSettings
from ..rating.pool_models import PoolModel, pool_models_of
from ..records.summary import count
from ..records.time_keys import now
from ..runner import Runner
from ..store.database import Database
from .long_reads import read_in_bounds, require_games
from .publishing import writing

if TYPE_CHECKING:
    import polars as pl

_MOST_UNASKED = 2_000_000  # games of a pool


class Revised(NamedTuple):
    games: int  # whose skills were revised; 0 if all were up to date
    pools: int

    def lines(self) -> list[str]:
        if not self.games:
            return ["Hindsight is up to date."]
        where = f" of {count(self.pools, 'pool')}" * (self.pools > 1)
        return [
            f"Revised the skills in {count(self.games, 'game')}{where}. See the view `hindsight`."
        ]


def hindsight(
    store: Path,
    seed: int = 0,
    wait: float = DEFAULT_WAIT,
    runner: Runner | None = None,
    *,
    optional: bool = False,
) -> Revised:
    """Work out the hindsight of each pool that has changed since its last. Runs are held up only
    while it is written. If it is `optional`, do nothing where it cannot be had, or would take more
    memory than a scheduled flow should."""
    RunSettings(seed=seed, wait=wait)  # refuses what cannot be used
    runner = runner or Runner()
    with read_in_bounds(store) as db:
        due = _due(db, store, optional)
        run_id = db.value("evaluation.last_run")
        tables = runner.stage("hindsight", lambda: [_rows(db, each, seed, runner) for each in due])
    if due:
        with writing(store, "hindsight", wait, runner) as draft:

            def publish() -> None:
                with draft.db.transaction():
                    for each, rows in zip(due, tables, strict=True):
                        made = {"pool": each.pool, "run_id": run_id, "made_at": now()}
                        draft.db.run("hindsight.replace", rows=rows, **made)
                draft.publish()

            runner.stage("publish", publish)
    return Revised(sum(each.rated for each in due), len(due))


def _due(db: Database, store: Path, optional: bool) -> list[PoolModel]:
    own = [each for each in pool_models_of(db) if each.model == DEFAULT_MODEL and each.rated]
    if not own and not optional:
        require_games(db, store)
        fix = f"Add it with `ogive run --model {DEFAULT_MODEL}`."
        raise InputError(f"hindsight needs the model {DEFAULT_MODEL}.", str(store), fix)
    state = dict(db.rows("hindsight.up_to_date"))
    return [
        each
        for each in own
        if not state.get(each.pool)
        and (not optional or each.pool in state or each.rated <= _MOST_UNASKED)
    ]


def _rows(db: Database, pool_model: PoolModel, seed: int, runner: Runner) -> "pl.DataFrame":
    import numpy as np
    import polars as pl

    from cdn_engine.rating.models.cdn import Cdn
    from cdn_engine.rating.smoothing import smooth, with_drift_of

    from ..history.batches import BatchLoader, as_read_by
    from ..rating.starting import first_checkpoint, starting_skills
    from ..records.time_keys import EARLIEST, LATEST

    loader, model = BatchLoader(db, pool_model.pool), Cdn(pool_model.build().params)
    names = loader.pool_names
    games = as_read_by(model, loader.load(EARLIEST, LATEST), list(names.context))
    if pool_model.choice.seed is not None:  # parameters that were given stay as they are
        model = with_drift_of(model, games, names.modes, seed)
    state = first_checkpoint(model, names, starting_skills(db, pool_model.pool, names)).state
    with runner.observer.progress(f"Revising {count(games.size, 'game')}") as progress:
        mean, sd = smooth(model, state, games, seed, progress)
    sizes = np.diff(games.participant_start[games.team_start])
    keys = db.frame("hindsight.keys", pool=pool_model.pool)[np.repeat(np.arange(games.size), sizes)]
    return keys.with_columns(player=pl.Series(names.codes[games.player]), mean=mean, sd=sd)

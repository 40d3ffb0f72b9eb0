"""The order of an evaluation's stages, for the direct run and for the Prefect flow.

    fit -> replay -> lock -> publish

The slow stages only read the published store, so a run is held up for no longer than a write takes.
"""

import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .. import __version__
from ..errors import InputError
from ..evaluation import storage
from ..evaluation.results import Evaluation
from ..options.settings import DEFAULT_WAIT, RunSettings
from ..records.time_keys import now
from ..runner import Runner
from .long_reads import read_in_bounds, require_games, scratch_beside
from .publishing import writing


class Rerun(NamedTuple):
    """A stored evaluation, worked out again."""

    evaluation: Evaluation
    same: bool  # are the numbers
    changes: list[str]  # in the store or in Ogive since then


def evaluate(
    store: Path,
    models: Sequence[str] = (),
    seed: int = 0,
    wait: float = DEFAULT_WAIT,
    runner: Runner | None = None,
) -> Evaluation:
    """Compare cdn, trueskill, elo, the store's models and `models`, and store the result."""
    RunSettings(model=tuple(models), seed=seed, wait=wait)  # refuses what cannot be used
    runner, started_at = runner or Runner(), now()
    with read_in_bounds(store) as db, scratch_beside(store) as scratch:
        from ..evaluation.candidates import line_up
        from ..evaluation.comparing import compare

        require_games(db, store)
        run_id = db.value("evaluation.last_run")
        entered = runner.stage("fit", lambda: line_up(db, models, seed, runner, scratch))
        found = runner.stage("replay", lambda: compare(db, entered, seed, runner, scratch))
    comparisons, model_scores = tuple(found.comparisons), tuple(found.model_scores)
    evaluation = Evaluation(0, started_at, __version__, seed, run_id, comparisons, model_scores)
    with writing(store, "evaluate", wait, runner) as draft:

        def publish() -> Evaluation:
            if not draft.store.exists():
                raise InputError("it was removed during the evaluation.", str(store))
            saved = storage.save(draft.db, evaluation, found.details, runner.run_id)
            draft.publish()
            return saved

        return runner.stage("publish", publish)


def rerun(store: Path, id: int, runner: Runner | None = None) -> Rerun:
    """Work an evaluation out again with its parameters and seed, and store nothing. Games that
    have only been added after its last are left out."""
    runner = runner or Runner()
    with read_in_bounds(store) as db, tempfile.TemporaryDirectory(prefix="ogive-") as folder:
        scratch, stored = Path(folder), storage.load(db, id) if 0 < id < 2**31 else None
        if stored is None:
            latest = db.value("evaluation.latest")
            fix = f"Give an id from 1 to {latest}." if latest else "Make one with `ogive evaluate`."
            raise InputError(f"it has no evaluation {id}.", str(store), fix)
        from ..evaluation.comparing import compare
        from ..evaluation.since import same_numbers, since

        comparisons, changes = since(db, stored)
        found = runner.stage(
            "replay", lambda: compare(db, comparisons, stored.seed, runner, scratch)
        )
    again = replace(
        stored, comparisons=tuple(found.comparisons), model_scores=tuple(found.model_scores)
    )
    return Rerun(again, same_numbers(stored, again), changes)

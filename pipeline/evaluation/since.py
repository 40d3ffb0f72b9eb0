"""What has changed in a store since an evaluation, and what of it can be had again."""

import math

from cdn_engine.rating.registry import model_class

from .. import __version__
from ..history.partitions import partitions_of
from ..rating.pool_models import choices_of
from ..rating.training import cut_off
from ..records.summary import count
from ..store.database import Database
from . import fingerprints
from .results import Comparison, Evaluation, ModelScore


def since(db: Database, stored: Evaluation) -> tuple[list[Comparison], list[str]]:
    """Give the evaluation's comparisons, as nearly as the store allows, and each change in
    words."""
    codes = dict(db.rows("sources.pools"))
    sizes = {name: sum(p.games for p in partitions_of(db, code)) for name, code in codes.items()}
    comparisons, changes, rewritten = [], _in_ogive(stored), False
    in_force = choices_of(db)
    for comparison in stored.comparisons:
        pool, games, said = codes.get(comparison.pool, -1), sizes.pop(comparison.pool, 0), []
        if fingerprints.of_games(db, pool, min(games, comparison.games)) != comparison.fingerprint:
            rewritten = True
            said.append(
                f"The games that it replayed have changed: there were {comparison.games:,}, "
                f"and there are now {games:,}."
            )
            unscored = 0 if comparison.cut_off is None else cut_off(db, pool, comparison.cut_off)[1]
            comparison = comparison._replace(games=games, unscored=unscored)
        elif games > comparison.games:
            said.append(f"The rerun leaves out {count(games - comparison.games, 'later game')}.")
        if fingerprints.of_edits(db, pool) != comparison.edits:
            said.append("Players have been merged or parted, or their starting skills changed.")
        for candidate in comparison.candidates:
            now = in_force.get((comparison.pool, candidate.model))
            if candidate.in_store and now is not None and now.params != candidate.choice.params:
                said.append(f"{candidate.model} has new parameters; the rerun uses the old ones.")
        place = f"Pool {comparison.pool!r}: " if len(codes) > 1 else ""
        changes += [place + sentence for sentence in said]
        comparisons += [comparison] if games else []
    if new := sum(games > 0 for games in sizes.values()):
        changes.append(f"The rerun leaves out {count(new, 'new pool')}.")
    return comparisons, changes + (_in_runs(db, stored.run_id) if rewritten else [])


def same_numbers(one: Evaluation, other: Evaluation) -> bool:
    """Compare two evaluations, but for the last digits, which depend on the order of sums."""
    first, second = (
        {model_score[:4]: model_score for model_score in e.model_scores} for e in (one, other)
    )
    return first.keys() == second.keys() and all(_close(first[key], second[key]) for key in first)


def _close(one: ModelScore, other: ModelScore) -> bool:
    return all(
        math.isclose(a, b, abs_tol=1e-9)
        if isinstance(a, float) and isinstance(b, float)
        else a == b
        for a, b in zip(one, other, strict=True)
    )


def _in_ogive(stored: Evaluation) -> list[str]:
    used = {
        (e.model, e.revision) for comparison in stored.comparisons for e in comparison.candidates
    }
    changes = [
        f"The model {model} has been revised."
        for model, revision in sorted(used)
        if model_class(model).revision != revision
    ]
    if stored.version != __version__:
        changes.insert(0, f"Ogive was version {stored.version}, and is now {__version__}.")
    return changes


def _in_runs(db: Database, run_id: int) -> list[str]:
    runs = db.rows("evaluation.runs_between", after=run_id, up_to=db.value("evaluation.last_run"))
    done = [f"`ogive {command}` ran {count(times, 'time')}" for command, times, *_ in runs]
    for column, what in ((2, "corrected"), (3, "edited out of their file")):
        if games := sum(row[column] for row in runs):
            done.append(f"{count(games, 'game')} {what}")
    return [f"Since then: {'; '.join(done)}. See the table `runs`."] if done else []

"""What has changed in a store since an evaluation, and what of it can be had again."""

import math

from cdn_engine.rating.registry import model_class

from .. import __version__
from ..partitioning.plan import partitions_of
from ..rating.fit import cut_off
from ..rating.tracks import choices_of
from ..store.database import Database
from ..summary import count
from . import fingerprints
from .results import Contest, Evaluation, Standing


def since(db: Database, stored: Evaluation) -> tuple[list[Contest], list[str]]:
    """The evaluation's contests, as nearly as the store now allows, and each change in words."""
    codes = dict(db.rows("sources.pools"))
    sizes = {name: sum(p.games for p in partitions_of(db, code)) for name, code in codes.items()}
    contests, changes, rewritten = [], _in_ogive(stored), False
    in_force = choices_of(db)
    for contest in stored.contests:
        pool, games, said = codes.get(contest.pool, -1), sizes.pop(contest.pool, 0), []
        if fingerprints.of_games(db, pool, min(games, contest.games)) != contest.fingerprint:
            rewritten = True
            said.append(
                f"The games that it replayed have changed: there were {contest.games:,}, "
                f"and there are now {games:,}."
            )
            unscored = 0 if contest.cut_off is None else cut_off(db, pool, contest.cut_off)[1]
            contest = contest._replace(games=games, unscored=unscored)
        elif games > contest.games:
            said.append(f"The rerun leaves out {count(games - contest.games, 'later game')}.")
        if fingerprints.of_edits(db, pool) != contest.edits:
            said.append("Players have been merged or parted, or their starting skills changed.")
        for entrant in contest.entrants:
            now = in_force.get((contest.pool, entrant.model))
            if entrant.in_store and now is not None and now.params != entrant.choice.params:
                said.append(f"{entrant.model} has new parameters; the rerun uses the old ones.")
        place = f"Pool {contest.pool!r}: " if len(codes) > 1 else ""
        changes += [place + sentence for sentence in said]
        contests += [contest] if games else []
    if new := sum(games > 0 for games in sizes.values()):
        changes.append(f"The rerun leaves out {count(new, 'new pool')}.")
    return contests, changes + (_in_runs(db, stored.run_id) if rewritten else [])


def same_numbers(one: Evaluation, other: Evaluation) -> bool:
    """Sums may be taken in another order once a store has grown, and differ in the last digits."""
    first, second = ({standing[:4]: standing for standing in e.standings} for e in (one, other))
    return first.keys() == second.keys() and all(_close(first[key], second[key]) for key in first)


def _close(one: Standing, other: Standing) -> bool:
    return all(
        math.isclose(a, b, abs_tol=1e-9)
        if isinstance(a, float) and isinstance(b, float)
        else a == b
        for a, b in zip(one, other, strict=True)
    )


def _in_ogive(stored: Evaluation) -> list[str]:
    used = {(e.model, e.revision) for contest in stored.contests for e in contest.entrants}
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

"""Keeps parameters current. Where a pool has outgrown its fit, a challenger is fitted on the first
half of the games, and tried against the parameters in use on the third quarter. If it is adopted,
accuracy is reported only from the last quarter on, since the choice has seen the games before."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..evaluation.verdict import challenge_in_words
from ..options.settings import DEFAULT_WAIT, RunSettings
from ..rating.joint_choice import JointChoice
from ..rating.pool_models import Choice, PoolModel, is_outgrown, pool_models_of, start_pool_model
from ..records.time_keys import now
from ..runner import Runner
from ..store.database import Database
from .edit import edit
from .long_reads import read_in_bounds, scratch_beside

if TYPE_CHECKING:
    from ..evaluation.trial import Trial
    from ..ingest.log import Log

_GROWTH = 2  # of a pool, before a challenger that lost is followed by another


class Challenge(NamedTuple):
    """New parameters for one pool model, and how they fared."""

    incumbent: PoolModel
    pool: str
    games: int
    choice: Choice
    trial: "Trial"

    def describe(self) -> str:
        return challenge_in_words(self.incumbent.model, self.pool, *self.trial[:3])


def challenge(
    store: Path,
    seed: int = 0,
    wait: float = DEFAULT_WAIT,
    runner: Runner | None = None,
    *,
    asked: bool = False,
) -> list[Challenge]:
    """Try new parameters wherever they are due, adopt the better, and record it. Unless it is
    `asked` for, that needs the store's `auto_fit`. Runs are held up only for the adoption."""
    settings, runner = RunSettings(seed=seed, wait=wait), runner or Runner()
    with read_in_bounds(store) as db:
        if not (due := list(_due(db)) if asked or db.settings().get("auto_fit", True) else []):
            return []
        with scratch_beside(store) as scratch:
            tried = runner.stage("challenge", lambda: list(_tried(db, due, seed, runner, scratch)))
    if tried:
        edit(store, "challenge", _Record(tried), settings, runner)
    return tried


def _due(db: Database) -> Iterator[tuple[PoolModel, str, int]]:
    """Give each outgrown pool model, with its pool's name and games."""
    names = {pool: name for name, pool in db.rows("sources.pools")}
    last = {(model, pool): games for model, pool, games in db.rows("evaluation.last_challenges")}
    for each in pool_models_of(db):
        name, games = names[each.pool], each.rated
        if is_outgrown(each.choice, games) and games >= _GROWTH * last.get((each.model, name), 0):
            yield each, name, games


def _tried(
    db: Database,
    due: Sequence[tuple[PoolModel, str, int]],
    seed: int,
    runner: Runner,
    scratch: Path,
) -> Iterator[Challenge]:
    from ..evaluation.trial import run_trial
    from ..rating.fit import fit_models, with_settings_of
    from ..rating.training import instant_at

    joint = JointChoice(None, frozenset(db.settings().get("upgraded_pools", ())), False)
    for incumbent, name, games in due:
        pool, old = incumbent.pool, incumbent.build()
        start = with_settings_of(old.name, old.params)
        start = type(start)(joint.applied_to(old.name, pool, start.params))
        ((_, choice),) = fit_models(db, {pool: [start]}, seed, runner, scratch)
        until, seen = instant_at(db, pool, 3 * games // 4)
        if choice.origin == "fitted" and seen > (choice.fit_games or 0):
            positions = range(choice.fit_games or 0, seen)
            new = choice.build(old.name)
            trial = run_trial(db, pool, old, new, positions, seed, runner, scratch)
            choice = choice._replace(fit_until=until, fit_games=seen)
            yield Challenge(incumbent, name, games, choice, trial)


@dataclass(frozen=True)
class _Record:
    challenges: Sequence[Challenge]

    def __call__(self, log: "Log") -> None:
        in_use = {(each.model, each.pool): each.choice for each in pool_models_of(log.db)}
        for incumbent, pool, games, choice, trial in self.challenges:
            if in_use.get((incumbent.model, incumbent.pool)) != incumbent.choice:
                continue  # someone has changed the parameters meanwhile
            log.db.run(
                "evaluation.add_challenge",
                **trial._asdict(),
                **{"challenged_at": now(), "model": incumbent.model, "pool": pool, "games": games},
                **{"fit_until": choice.fit_until, "adopted": trial.favours_challenger},
            )
            if trial.favours_challenger:
                start_pool_model(log.db, incumbent.model, incumbent.pool, choice)

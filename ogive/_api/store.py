"""A store, seen from Python."""

import os
import shutil
import tempfile
import weakref
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import polars as pl

from .arguments import names_of
from .backend import pipeline
from .running import warning_runner

if TYPE_CHECKING:
    from cdn_engine import Forecast, Rater
    from pipeline import Answer, Database, Matchup, Runner, Scope, Summary


@dataclass(frozen=True)
class Career:
    """What `ogive player` shows."""

    standing: dict[str, Any]  # their row of the leaderboard, and how many `players` it has
    curve: pl.DataFrame  # the rating after each game, oldest first
    games: pl.DataFrame  # the latest games, newest first, each with its forecast and `why`


class _View:
    """An attribute that reads the whole table of its name, in a fixed order."""

    def __init__(self, order: str) -> None:
        self._order = order

    def __set_name__(self, owner: type, name: str) -> None:
        self._query = f"FROM {name} ORDER BY {self._order}"

    def __get__(self, store: "Store | None", owner: type) -> pl.DataFrame:
        return cast(pl.DataFrame, self) if store is None else store.sql(self._query)


class Store:
    """Answers from a store, which `ogive.open` and `ogive.rate` give. Tables are polars frames.

    Each call reads the store as last published and holds nothing open, so runs go on beside it.
    Arguments are named as the flags of the commands are.
    """

    games = _View("pool, position")
    participants = _View("pool, game_id, rank, team, player")
    skills = _View("model, pool, mean DESC, player")
    skill_history = _View("model, pool, position, player")
    pair_predictions = _View("model, pool, position, team_a, team_b")
    context = _View("pool, game_id, context, player")
    effects = _View("model, pool, context, kind, value, player")
    fixtures = _View("pool, played_at, source, line, game_id")
    fixture_participants = _View("pool, game_id, team, player")
    fixture_context = _View("pool, game_id, context, player")
    fixture_predictions = _View("model, pool, played_at, game_id, team_a, team_b")
    metrics = _View("ALL")
    runs = _View("run_id")
    rejects = _View("source, line")
    sources = _View("source, games")

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).expanduser().absolute()
        self.summary: Summary | None = None  # of the `ogive.rate` that gave this
        self._raters: dict[Scope, tuple[object, Rater]] = {}

    def sql(self, query: str, params: Sequence[Any] | Mapping[str, Any] = ()) -> pl.DataFrame:
        """Run a query, with `params` for its `?` or `$name`. The store is read-only."""
        with pipeline.read_store(self.path) as db:
            return pipeline.query_frame(db, query, params)

    def leaderboard(
        self,
        *,
        top: int | None = None,
        as_of: date | str | None = None,
        mode: str | None = None,
        context: Mapping[str, Any] | str | None = None,
        hindsight: bool = False,
        min_games: int = 0,
        active_days: float | None = None,
        days: float = 30,
        model: str | None = None,
        pool: str | None = None,
    ) -> pl.DataFrame:
        """List each pool's players, best first, with their rating's `change` over `days`."""
        with pipeline.read_store(self.path) as db, warning_runner() as runner:
            table = pipeline.leaderboard(
                db,
                context=context,
                hindsight=hindsight,
                observer=runner.observer,
                top=top,
                as_of=as_of,
                mode=mode,
                min_games=min_games,
                active_days=active_days,
                days=days,
                model=model,
                pool=pool,
            )
        return _frame(table)

    def player(
        self,
        name: str,
        *,
        games: int = 10,
        hindsight: bool = False,
        model: str | None = None,
        pool: str | None = None,
    ) -> Career:
        """Give a player's standing, their curve, and their latest `games` games; all for 0."""
        with pipeline.read_store(self.path) as db, warning_runner() as runner:
            found = pipeline.career(
                db,
                name,
                games=games,
                model=model,
                pool=pool,
                hindsight=hindsight,
                observer=runner.observer,
            )
        return Career(found.standing, _frame(found.curve), _frame(found.games))

    def predict(
        self,
        teams: Iterable[str | Iterable[str]],
        *,
        home: int | str | None = None,
        new: str | Iterable[str] = (),
        played_at: date | str | None = None,
        mode: str | None = None,
        variant: str | None = None,
        context: Mapping[str, Any] | None = None,
        model: str | None = None,
        pool: str | None = None,
    ) -> "Forecast":
        """Forecast a game. `home` is a team's position or one of its players, and `new` names the
        players who are newcomers: any other unknown name is an error."""
        setting = {"mode": mode, "variant": variant, "model": model, "pool": pool}
        with warning_runner() as runner:
            matchup = self._matchup(
                teams, runner, new=new, played_at=played_at, context=context, **setting
            )
            return matchup.predict(home)

    def balance(
        self,
        players: Iterable[str],
        teams: int = 2,
        *,
        together: Iterable[Iterable[str]] = (),
        apart: Iterable[Iterable[str]] = (),
        new: str | Iterable[str] = (),
        played_at: date | str | None = None,
        mode: str | None = None,
        variant: str | None = None,
        context: Mapping[str, Any] | None = None,
        model: str | None = None,
        pool: str | None = None,
    ) -> "Forecast":
        """Find the most even split, as the `teams` of its forecast. See `Rater.balance`."""
        setting = {"mode": mode, "variant": variant, "model": model, "pool": pool}
        with warning_runner() as runner:
            matchup = self._matchup(
                players, runner, new=new, played_at=played_at, context=context, **setting
            )
            return matchup.balance(teams, together, apart)

    def outlook(
        self,
        players: str | Iterable[str] = (),
        *,
        points: Iterable[float] | str | None = None,
        place_points: Iterable[float] | str | None = None,
        since: date | str | None = None,
        until: date | str | None = None,
        by: str | None = None,
        overdue: bool = False,
        bracket: bool | Iterable[str | Iterable[str] | None] = False,
        seeded: bool = False,
        best_of: int = 1,
        new: str | Iterable[str] = (),
        played_at: date | str | None = None,
        mode: str | None = None,
        simulations: int = 10_000,
        seed: int = 0,
        model: str | None = None,
        pool: str | None = None,
    ) -> pl.DataFrame:
        """Simulate the fixtures of a league, and give each side's expected points and its chance of
        each place. For a knockout, `bracket` lists the entrants: players, teams, or None for a bye.
        """
        league = {"points": points, "place_points": place_points, "until": until, "by": by}
        knockout = {"seeded": seeded, "best_of": best_of, "new": new, "played_at": played_at}
        shared = {"since": since, "mode": mode, "simulations": simulations, "seed": seed}
        settings: dict[str, Any] = league | knockout | shared | {"model": model, "pool": pool}
        sides = players if isinstance(bracket, bool) else bracket
        with pipeline.read_store(self.path) as db, warning_runner() as runner:
            settings |= {"overdue": overdue, "observer": runner.observer}
            return _frame(
                pipeline.simulate_outlook(db, sides, bracket=bracket is not False, **settings)
            )

    def suggest(
        self,
        players: str | Iterable[str] = (),
        *,
        top: int | None = None,
        overlap: bool = False,
        new: str | Iterable[str] = (),
        active_days: float = 730,
        model: str | None = None,
        pool: str | None = None,
    ) -> pl.DataFrame:
        """Name the duels, among `players` or all, that would tell the most about the table."""
        settings: dict[str, Any] = {"top": top, "overlap": overlap, "active_days": active_days}
        with pipeline.read_store(self.path) as db:
            return _frame(
                pipeline.suggest(db, players, new=new, model=model, pool=pool, **settings)
            )

    def rater(self, *, model: str | None = None, pool: str | None = None) -> "Rater":
        """Make a Rater that goes on from the store's last game, and writes nothing back."""
        with pipeline.read_store(self.path) as db:
            scope = pipeline.one_scope(pipeline.scopes(db, model, pool))
            return pipeline.load_rater(db, scope)

    def hindsight(self, *, seed: int = 0) -> pl.DataFrame:
        """Revise every past skill with all the games, if they have changed, and give the rows."""
        with warning_runner() as runner:
            pipeline.hindsight(self.path, seed, runner=runner)
        return self.sql("FROM hindsight ORDER BY pool, position, player")

    def evaluate(
        self, *, against: str | None = None, model: Sequence[str] = (), seed: int = 0
    ) -> pl.DataFrame:
        """Compare the models on games that no fit has seen, and with the outside forecasts in the
        column `against`. Without that, the evaluation is stored."""
        with warning_runner() as runner:
            if against is None:
                result = pipeline.evaluate(self.path, names_of(model), seed, runner=runner)
            else:
                result, _ = pipeline.evaluate_against(
                    self.path, against, names_of(model), seed, runner
                )
        return pl.DataFrame(
            [score._asdict() for score in result.overall()], infer_schema_length=None
        )

    def import_ratings(
        self, ratings: Any, system: str, *, newcomer: float | None = None, pool: str | None = None
    ) -> None:
        """Start players from "trueskill", "openskill", "elo" or "glicko2" ratings, and replay.

        `ratings` is a table or a file, or a dict by name of numbers, of (mu, sigma) or of those
        packages' own objects. It replaces any that were imported earlier. The store need not
        exist yet: `ogive.Store("new.duckdb").import_ratings(...)` makes it.
        """
        with warning_runner() as runner:
            pipeline.import_ratings(
                self.path, ratings, system, newcomer=newcomer, pool=pool, runner=runner
            )

    def void(
        self,
        *game_ids: str,
        player: str | None = None,
        pool: str | None = None,
        undo: bool = False,
        dry_run: bool = False,
    ) -> "Summary":
        """Strike out games, or all of a player's so far, and replay."""
        with warning_runner() as runner:
            change = pipeline.void_of(game_ids, player, pool, undo, runner.observer)
            return pipeline.edit(self.path, "void", change, None, runner, dry_run)

    def merge(
        self,
        old: str,
        new: str | None = None,
        *,
        pool: str | None = None,
        undo: bool = False,
        dry_run: bool = False,
    ) -> "Summary":
        """Give the games of the name `old` to the name `new`, and replay."""
        with warning_runner() as runner:
            change = pipeline.Merge(old, new, pool, undo)
            return pipeline.edit(self.path, "merge", change, None, runner, dry_run)

    def forget(
        self,
        *sources: str | os.PathLike[str],
        context: str | Sequence[str] = (),
        dry_run: bool = False,
    ) -> "Summary":
        """Remove sources and their games, or context columns, and replay."""
        with warning_runner() as runner:
            paths = [os.fspath(source) for source in sources]
            change = pipeline.Forget(paths, context=names_of(context))
            return pipeline.edit(self.path, "forget", change, None, runner, dry_run)

    def fit(
        self,
        *,
        model: str | Sequence[str] = (),
        joint: bool | None = None,
        seed: int = 0,
        dry_run: bool = False,
    ) -> "Summary":
        """Fit the parameters again, and replay."""
        with warning_runner() as runner:
            settings = pipeline.RunSettings(model=names_of(model), joint=joint, seed=seed)
            return pipeline.fit(self.path, settings, runner, dry_run)

    def __repr__(self) -> str:
        return f"Store({str(self.path)!r})"

    def _matchup(self, teams: Any, runner: "Runner", **setting: Any) -> "Matchup":
        with pipeline.read_store(self.path) as db:
            return pipeline.Matchup(
                db, teams, runner.observer, rater_of=self._kept_rater, **setting
            )

    def _kept_rater(self, db: "Database", scope: "Scope") -> "Rater":
        """Loading one takes longer than a forecast, so it is kept until the next run."""
        run = db.rows("queries.latest_run")
        if scope not in self._raters or self._raters[scope][0] != run:
            self._raters[scope] = run, pipeline.load_rater(db, scope)
        return self._raters[scope][1]


def open(path: str | os.PathLike[str] = "ogive.duckdb") -> Store:
    """Open the store that `ogive run` has made. Raises `InputError` if there is none."""
    store = Store(path)
    with pipeline.read_store(store.path):
        return store


def temporary() -> Store:
    """Name a store that is still to be made, in a folder that goes when it does."""
    folder = tempfile.mkdtemp(prefix="ogive-")
    store = Store(Path(folder, "ogive.duckdb"))
    weakref.finalize(store, _remove, folder, os.getpid())
    return store


def _remove(folder: str, owner: int) -> None:
    if os.getpid() == owner:  # a forked child must not take the folder from its parent
        shutil.rmtree(folder, ignore_errors=True)


def _frame(table: "Answer") -> pl.DataFrame:
    return pl.DataFrame(table.rows, schema=table.columns, orient="row")

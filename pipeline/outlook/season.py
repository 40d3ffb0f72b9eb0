"""The outlook of a league: its table so far, and what the remaining fixtures may make of it."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from difflib import get_close_matches
from typing import Any

import numpy as np
import polars as pl

from cdn_engine.rating.online.saving import Saved
from cdn_engine.rating.tournaments.posterior import SkillPaths
from cdn_engine.rating.tournaments.season import (
    Game,
    Outlook,
    Scoring,
    Table,
    central_range,
    simulate_season,
)

from ..errors import InputError, Setting
from ..fixtures.forecasting import forecast_rows
from ..fixtures.line_ups import Fixture, fixtures_of
from ..fixtures.listed import identity_in, listed_by_pool
from ..fixtures.reconciling import Identity, Listed
from ..queries import lookup
from ..queries.answer import Answer
from ..queries.arguments import one_of, time_of
from ..queries.lookup import Scope
from ..queries.restoring import saved_of
from ..records.summary import count
from ..records.time_keys import EARLIEST, LATEST, PER_DAY, from_time, to_time
from ..runner import Observer
from ..store.database import Database
from . import season_so_far
from .arguments import Numbers, generator_of, names_of, posterior_of, simulations_of

_MOST_SIDES = 1000  # their chances grow as the square
_RANGE = 0.8
_HOW_TO_LIST = (
    "List the games to come with their results left empty, and run again; "
    "or simulate a knockout with --bracket."
)


@dataclass(frozen=True)
class _Season:
    """The games that count toward one table."""

    start: int
    played: pl.DataFrame  # a row for each participant
    fixtures: list[Fixture]
    left_out: int  # overdue games


def season_outlook(
    db: Database,
    players: str | Iterable[str] = (),
    *,
    points: Numbers | None = None,
    place_points: Numbers | None = None,
    since: date | str | None = None,
    until: date | str | None = None,
    mode: str | None = None,
    by: str | None = None,
    overdue: bool = False,
    simulations: int = 10_000,
    seed: int = 0,
    model: str | None = None,
    pool: str | None = None,
    observer: Observer | None = None,
) -> Answer:
    """Give a row for each side, or for each of `players`, in order of expected place."""
    observer, rng, named = observer or Observer(), generator_of(seed), names_of(players)
    if by not in (None, "player", "team"):
        raise InputError(f"{by!r} cannot be used.", Setting("by"), "Give player or team.")
    listed = listed_by_pool(db)
    scopes = lookup.scopes(db, model, pool)
    wanted = ("fixture", "overdue") if overdue else ("fixture",)
    busy = [s for s in scopes if any(e.standing in wanted for e in listed.get(s.pool_name, ()))]
    scope = lookup.one_scope(busy or scopes)
    identity = identity_in(db, scope)
    season = _season(db, scope, listed.get(scope.pool_name, []), since, until, mode, overdue)
    if not season.fixtures and (since is None or season.played.is_empty()):
        late = f" {count(season.left_out, 'overdue game')} can be played with --overdue."
        fix = _HOW_TO_LIST + late * bool(season.left_out)
        raise InputError("There are no fixtures to simulate.", "", fix)

    entrants = pl.concat([season.played.select("game", "side", "player", "team"), _rows(season)])
    by = by or ("team" if season_so_far.has_clubs(entrants) else "player")
    shown = {identity(name): name for name in reversed(entrants[by].unique(maintain_order=True))}
    sides = _sides(shown, named, identity)
    number = {key: n for n, key in enumerate(sides)}
    side_of = {name: number.get(identity(name)) for name in entrants[by].unique()}
    draws = db.value("outlook.scored_draws", pool=scope.pool)
    scoring = season_so_far.scoring_of(points, place_points, draws)
    table, played = _table(season.played, by, side_of, len(sides), scoring)

    saved = saved_of(db, scope)
    names, games = _games(saved, season.fixtures, by, side_of)
    simulations = simulations_of(simulations, max(len(names), len(sides)))
    paths = SkillPaths(posterior_of(saved, names or [""]), simulations, rng)
    outlook = simulate_season(paths, games, table, scoring, rng)
    observer.note(_described(season, games, scoring, simulations))
    for doubt in _doubts(season, sorted(set(names) - set(saved.players))):
        observer.warn(doubt)
    remaining = Counter(int(side) for game in games for own in game.earners for side in own)
    return _answer([shown[key] for key in sides], table, played, remaining, outlook)


def _season(
    db: Database,
    scope: Scope,
    listed: list[Listed],
    since: date | str | None,
    until: date | str | None,
    mode: str | None,
    overdue: bool,
) -> _Season:
    start, end = _time_key(since, "since", time.min), _time_key(until, "until", time.max)
    end = LATEST if end is None else end
    listed = [each for each in listed if each.standing != "superseded"]
    if mode is not None:
        known = {name for of, name in db.rows("queries.labels", kind="mode") if of == scope.pool}
        mode = one_of(mode, known.union(filter(None, (e.listing.mode for e in listed))), "mode")
        listed = [each for each in listed if each.listing.mode == mode]
    where = {"pool": scope.pool, "mode": mode, "last": end}
    if start is None:
        times = (each.listing.time_key for each in listed if each.standing == "fixture")
        first_fixture = min((key for key in times if key is not None), default=None)
        days = [day for (day,) in db.rows("outlook.days", **where)]
        start = season_so_far.season_start(days, first_fixture)
    listed = [e for e in listed if e.listing.time_key is None or start <= e.listing.time_key <= end]
    chosen = [each for each in listed if overdue or each.standing == "fixture"]
    fixtures = fixtures_of(db, scope, chosen, identity_in(db, scope))
    played = db.frame("outlook.played", **where, first=start)
    return _Season(start, played, fixtures, len(listed) - len(chosen))


def _time_key(given: date | str | None, setting: str, hour: time) -> int | None:
    if (when := time_of(given, Setting(setting))) is None:
        return None
    return from_time(when if isinstance(when, datetime) else datetime.combine(when, hour))


def _rows(season: _Season) -> pl.DataFrame:
    """Give the fixtures' entrants in the form of the games' participants."""
    rows = [
        (-1 - game, side, entrant.player, entrant.team)
        for game, fixture in enumerate(season.fixtures)
        for side, team in enumerate(fixture.teams)
        for entrant in team
    ]
    return pl.DataFrame(rows, season.played["game", "side", "player", "team"].schema, orient="row")


def _sides(shown: dict[str, str], named: Sequence[str], identity: Identity) -> list[str]:
    """Give the keys of the table's sides, in an order that does not depend on the store's codes."""
    for name in named:
        if identity(name) not in shown:
            close = get_close_matches(identity(name), shown, n=1)
            fix = f"Did you mean {shown[close[0]]!r}?" if close else "Check the spelling."
            raise InputError("no game or fixture of the season has such a side.", name, fix)
    sides = sorted({identity(name) for name in named} or shown)
    if len(sides) > _MOST_SIDES:
        raise InputError(
            f"The table would have {len(sides):,} sides, and the limit is {_MOST_SIDES:,}.",
            "",
            "Name those who are in it, or narrow the season with --since or --mode.",
        )
    return sides


def _table(
    played: pl.DataFrame, by: str, side_of: dict[str, int | None], size: int, scoring: Scoring
) -> tuple[Table, np.ndarray]:
    """Give the table so far, and how many games each side has played."""
    teams = season_so_far.with_points(season_so_far.teams_of(played), scoring)
    earner = pl.col(by).replace_strict(side_of, return_dtype=pl.Int64)
    earners = played.select("game", "side", earner=earner).drop_nulls().unique(maintain_order=True)
    rows = earners.join(teams, on=["game", "side"], maintain_order="left")
    index = rows["earner"].to_numpy()
    points, difference = (
        np.bincount(index, rows[name].fill_null(0).to_numpy(), size).astype(np.float64)
        for name in ("points", "lead")
    )
    margin = teams.select(pl.col("lead").filter(pl.col("lead") > 0).mean()).item()
    return Table(points, difference, margin or 0.0), np.bincount(index, minlength=size)


def _games(
    saved: Saved, fixtures: Sequence[Fixture], by: str, side_of: dict[str, int | None]
) -> tuple[list[str], list[Game]]:
    """Give the fixtures that bear on the table, and their players in order of name."""

    def earners(team: Sequence[Any]) -> np.ndarray:
        sides = {side_of[getattr(entrant, by)] for entrant in team}
        return np.array(sorted(side for side in sides if side is not None), np.int64)

    fixtures = [each for each in fixtures if any(len(earners(team)) for team in each.teams)]
    if not fixtures:
        return [], []
    names = sorted({entrant.player for f in fixtures for team in f.teams for entrant in team})
    number = {name: n for n, name in enumerate(names)}
    ends = np.cumsum([len(fixture.teams) for fixture in fixtures])
    games = []
    for fixture, rows in zip(
        fixtures, np.split(forecast_rows(saved, fixtures), ends), strict=False
    ):
        time_key = fixture.record.listing.time_key
        day = np.fmax(math.nan if time_key is None else time_key / PER_DAY, saved.state.present)
        teams = [np.array([number[entrant.player] for entrant in team]) for team in fixture.teams]
        games.append(Game(float(day), teams, [*map(earners, fixture.teams)], rows))
    return names, games


def _described(season: _Season, games: Sequence[Game], scoring: Scoring, simulations: int) -> str:
    start = to_time(season.start) if season.start > EARLIEST else None
    sizes = {len(game.teams) for game in games}
    sizes.update(season_so_far.teams_of(season.played)["teams"].unique())
    rules = [
        f"{scoring.win:g} for a win, {scoring.draw:g} for a draw and {scoring.loss:g} for a loss"
    ]
    places = ", ".join(f"{points:g}" for points in scoring.places)
    of_field = f"{places} by place" if places else "1 for each rival who is beaten in a field"
    rules = rules * (2 in sizes) + [of_field] * bool(sizes - {2})
    return (
        f"Season {f'since {start:%Y-%m-%d}' if start else 'of all games'}: "
        f"{count(season.played['game'].n_unique(), 'game')} played, and "
        f"{count(len(games), 'fixture')} simulated {simulations:,} times. "
        f"Points: {'; '.join(rules)}."
    )


def _doubts(season: _Season, newcomers: Sequence[str]) -> Iterator[str]:
    if season.left_out:
        yield (
            f"Left out: {count(season.left_out, 'game')} of the season with no result, though "
            "later games have one. If such games are still to be played, give --overdue."
        )
    if newcomers:
        more = f" and {len(newcomers) - 5:,} more" if len(newcomers) > 5 else ""
        yield (
            f"Taken for newcomers, since they have no games: {', '.join(newcomers[:5])}{more}. "
            "If a name is misspelt, correct it and run again."
        )


def _answer(
    names: Sequence[str], table: Table, played: np.ndarray, left: Counter[int], outlook: Outlook
) -> Answer:
    columns: dict[str, Any] = {"player": str, "played": int, "points": float, "remaining": int}
    of_points = ("expected_points", "points_low", "points_high", "range_chance")
    of_places = ("mean_place", "p_first", *(f"p_place_{n + 1}" for n in range(1, len(names))))
    columns |= dict.fromkeys((*of_points, *of_places), float)
    mean_places = outlook.places @ np.arange(1.0, len(names) + 1)
    rows = []
    for side in np.argsort(mean_places, kind="stable").tolist():
        so_far = names[side], int(played[side]), float(table.points[side]), left[side]
        final = float(outlook.points[side].mean()), *central_range(outlook.points[side], _RANGE)
        rows.append((*so_far, *final, float(mean_places[side]), *outlook.places[side].tolist()))
    return Answer(columns, rows)

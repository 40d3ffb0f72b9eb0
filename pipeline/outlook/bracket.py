"""The outlook of a knockout: each entrant's chance of going out in each round, and of the title."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time
from typing import Any

import numpy as np

from cdn_engine.rating.games import Floats, unplayed_games
from cdn_engine.rating.online.saving import Saved
from cdn_engine.rating.tournaments import knockout
from cdn_engine.rating.tournaments.posterior import SkillPaths

from ..errors import InputError, Setting
from ..fixtures.line_ups import fixtures_of
from ..fixtures.listed import identity_in, listed_by_pool
from ..queries import lookup
from ..queries.answer import Answer
from ..queries.arguments import count_of, time_of
from ..queries.lookup import Scope
from ..queries.restoring import saved_of
from ..records.summary import count
from ..records.time_keys import LATEST, PER_DAY, from_time
from ..runner import Observer
from ..store.database import Database
from .arguments import generator_of, names_of, posterior_of, simulations_of

Team = str | Iterable[str] | None
"""A player, the players of a team, or None for a bye."""

_BYES = ("bye", "BYE", "Bye", "-")
_LONGEST_TIE = 99
_HINT = "Name a newcomer as one, with --new NAME."


def bracket_outlook(
    db: Database,
    entrants: Iterable[Team] = (),
    *,
    seeded: bool = False,
    best_of: int = 1,
    new: str | Iterable[str] = (),
    since: date | str | None = None,
    played_at: date | str | None = None,
    mode: str | None = None,
    simulations: int = 10_000,
    seed: int = 0,
    model: str | None = None,
    pool: str | None = None,
    observer: Observer | None = None,
) -> Answer:
    """Give a row for each entrant, with the likeliest winner first. With no entrants, the fixtures
    are the first round. A game from `since` on counts toward the tie of those who played it."""
    observer, rng = observer or Observer(), generator_of(seed)
    best_of = count_of(best_of, Setting("best_of"))
    if best_of % 2 == 0 or best_of > _LONGEST_TIE:
        fix = f"Give an odd number up to {_LONGEST_TIE}."
        raise InputError(f"{best_of} cannot be used.", Setting("best_of"), fix)
    if isinstance(entrants, str) or not isinstance(entrants, Iterable):
        raise InputError(f"{entrants!r} is not a list.", fix="Give one, such as ['ann', 'bob'].")
    given = [None if team is None or team in _BYES else names_of(team) for team in entrants]
    scopes = lookup.scopes(db, model, pool)
    scope, listed = _named(db, scopes, given, new) if given else _of_fixtures(db, scopes)
    teams = [team for team in listed if team]
    slots = _slots(listed, seeded)
    names = sorted(name for team in teams for name in team)
    number = {name: n for n, name in enumerate(names)}

    saved = saved_of(db, scope)
    day = float(np.fmax(_day(played_at, "played_at"), saved.state.present))
    simulations = simulations_of(simulations, len(names))
    chances, wins = knockout.simulate_knockout(
        SkillPaths(posterior_of(saved, names), simulations, rng),
        [np.array([number[name] for name in team]) for team in teams],
        _forecast(saved, teams, day, lookup.label(db, [scope], "mode", mode)),
        slots,
        rng,
        day=day,
        best_of=best_of,
        decided=None if since is None else _wins(db, scope, teams, _day(since, "since")),
    )
    ties = f"the best of {best_of} games" if best_of > 1 else "one game"
    observer.note(
        f"A knockout of {count(len(teams), 'entrant')}, simulated {simulations:,} times. "
        f"Each tie is {ties} on neutral ground, and earns its winner a point."
    )
    return _answer(teams, knockout.place_ranges(slots), chances, wins)


def _named(
    db: Database, scopes: Sequence[Scope], given: list[list[str] | None], new: str | Iterable[str]
) -> tuple[Scope, list[list[str] | None]]:
    names, newcomers = [name for team in given for name in team or ()], set(names_of(new))
    for name in sorted(newcomers.difference(names)):
        raise InputError(
            f"{name!r} is not among the players.", Setting("new"), "Spell it as there."
        )
    scope, _ = lookup.players(db, scopes, [n for n in names if n not in newcomers], _HINT)
    found = lookup.find(db, [scope], names)[scope]
    return scope, [team and [found[n].name if n in found else n for n in team] for team in given]


def _of_fixtures(db: Database, scopes: Sequence[Scope]) -> tuple[Scope, list[list[str] | None]]:
    listed = listed_by_pool(db)
    to_come = {
        s: [e for e in listed.get(s.pool_name, ()) if e.standing == "fixture"] for s in scopes
    }
    scope = lookup.one_scope([s for s in scopes if to_come[s]] or scopes)
    fixtures = fixtures_of(db, scope, to_come[scope], identity_in(db, scope))
    fixtures.sort(key=lambda each: (each.record.source_name, each.record.line))
    teams = [[entrant.player for entrant in team] for each in fixtures for team in each.teams]
    names = [name for team in teams for name in team]
    is_round = len(teams) == 2 * len(fixtures) and len(set(names)) == len(names)
    if not (is_round and len(teams).bit_count() == 1):
        raise InputError(
            f"The store's {count(len(fixtures), 'fixture')} cannot be one round of a knockout.",
            "",
            "Name the entrants in the bracket's order: ogive outlook --bracket ann bob cat dan",
        )
    return scope, [*teams]


def _slots(listed: Sequence[list[str] | None], seeded: bool) -> np.ndarray:
    """Give the bracket, in which the teams are numbered as they were listed."""
    players = Counter(name for team in listed for name in team or ())
    for name in (name for name, times in players.items() if times > 1):
        raise InputError("the bracket has this player twice.", name, "Name each player once.")
    is_team = np.array([bool(team) for team in listed])
    if is_team.sum() < 2:
        raise InputError("A knockout needs two entrants or more.", "", "Name them.")
    if seeded:
        return knockout.seeded(int(is_team.sum()))
    if len(listed).bit_count() != 1:
        size = 1 << len(listed).bit_length()
        raise InputError(
            f"{len(listed)} entrants do not fill a bracket of {size}.",
            "",
            "Write `bye` in each empty place, or list the best first and give --seeded.",
        )
    return np.where(is_team, np.cumsum(is_team) - 1, knockout.BYE)


def _day(given: date | str | None, setting: str) -> float:
    if (when := time_of(given, Setting(setting))) is None:
        return math.nan
    return (
        from_time(when if isinstance(when, datetime) else datetime.combine(when, time())) / PER_DAY
    )


def _forecast(saved: Saved, teams: Sequence[list[str]], day: float, mode: str | None) -> Floats:
    """Give each team's row, as if it were alone in a game."""
    codes, newcomer = {name: code for code, name in enumerate(saved.players)}, len(saved.players)
    sizes, count = (len(saved.variants), len(saved.labels)), len(teams)
    games = unplayed_games(
        team_start=np.arange(count + 1),
        day=np.full(count, day),
        mode=np.full(count, saved.modes.index(mode or "")),
        variant=np.zeros(count, np.int64),
        participant_start=np.cumsum([0, *map(len, teams)]),
        home=np.zeros(count, np.bool_),
        player=np.array([codes.get(name, newcomer) for team in teams for name in team]),
    )
    state = saved.model.grow(saved.state, newcomer + 1, saved.modes, *sizes)
    return saved.model.forecast(state, games)


def _wins(
    db: Database, scope: Scope, teams: Sequence[list[str]], since: float
) -> Counter[tuple[int, int]]:
    """Count how often each entrant has beaten each other one since that day."""
    where = {"pool": scope.pool, "mode": None, "first": round(since * PER_DAY), "last": LATEST}
    sides = db.frame("outlook.played", **where).group_by("game", "side").agg("player", "rank")
    entrant = {frozenset(team): n for n, team in enumerate(teams)}
    wins = Counter[tuple[int, int]]()
    for game in sides.partition_by("game"):
        ranked = sorted((rank[0], entrant.get(frozenset(p), -1)) for *_, p, rank in game.rows())
        (best, winner), (worst, loser) = ranked[0], ranked[-1]
        if len(ranked) == 2 and best < worst and min(winner, loser) >= 0:
            wins[winner, loser] += 1
    return wins


def _answer(
    teams: Sequence[list[str]], ranges: Sequence[tuple[int, int]], chances: Floats, wins: Floats
) -> Answer:
    rounds = [n for n, (best, worst) in enumerate(ranges) if best <= worst][::-1]
    places = ("_".join(map(str, dict.fromkeys(ranges[n]))) for n in rounds[1:])
    columns: dict[str, Any] = {"player": str, "expected_points": float, "p_first": float}
    columns |= {f"p_place_{place}": float for place in places}
    rows = [
        (", ".join(team), float(wins[n]), *chances[n, rounds].tolist())
        for n, team in enumerate(teams)
    ]
    return Answer(columns, sorted(rows, key=lambda row: (-row[2], -row[1], row[0])))

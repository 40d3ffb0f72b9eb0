"""What a player's page says of all their games. Each question is asked for many players at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from ..records.time_keys import to_time
from ..store.database import Database
from .lookup import Scope
from .played import Outcome, PlayedGame

FORM_GAMES = 5
_LISTED = 5
_CURVE_POINTS = 80


class Results(NamedTuple):
    latest: Sequence[Outcome] = ()  # oldest first
    won: int = 0
    drawn: int = 0
    lost: int = 0
    largest_field: int = 0

    def plus(self, outcome: Outcome) -> "Results":
        return Results(
            [*self.latest, outcome][-FORM_GAMES:],
            self.won + (outcome.result == "win"),
            self.drawn + (outcome.result == "draw"),
            self.lost + (outcome.result == "loss"),
            max(self.largest_field, outcome.teams),
        )


class CurvePoint(NamedTuple):
    games: int  # that the player had played
    time_key: int
    mean: float
    sd: float
    revised: float | None = None  # the mean in hindsight, where the store has that


class Peak(NamedTuple):
    rating: float
    played_at: datetime | None


class Rival(NamedTuple):
    name: str
    won: int
    drawn: int
    lost: int


class Win(NamedTuple):
    opponents: list[str]
    rating: float  # their mean, after the game
    game_id: str
    played_at: datetime | None


@dataclass
class Profile:
    name: str
    results: Results = field(default_factory=Results)
    curve: list[CurvePoint] = field(default_factory=list)
    peak: Peak | None = None
    rivals: list[Rival] = field(default_factory=list)
    best_wins: list[Win] = field(default_factory=list)

    def add(self, game: PlayedGame) -> None:
        """Count a later game, though not among the rivals and the best wins."""
        step, record = game.steps[self.name], game.record
        self.results = self.results.plus(game.outcome(game.team_of(self.name)))
        games = 1 + (self.curve[-1].games if self.curve else 0)
        self.curve.append(CurvePoint(games, record.time_key, step.mean, step.sd))
        self.reach(Peak(step.rating, record.played_at))

    def reach(self, peak: Peak) -> None:
        if self.peak is None or peak.rating > self.peak.rating:
            self.peak = peak


def results_of(
    db: Database, scope: Scope, players: Sequence[str], mode: str | None = None, whole: bool = False
) -> dict[str, Results]:
    """Give the players' latest results. The counts are of just those, unless `whole`."""
    asked = {"players": players, "mode": mode, "whole": whole, "latest": FORM_GAMES}
    return {
        name: Results([Outcome(*outcome) for outcome in reversed(latest)], *counts)
        for name, latest, *counts in db.rows("played.results", pool=scope.pool, **asked)
    }


def profiles_of(db: Database, scope: Scope, players: Sequence[str]) -> dict[str, Profile]:
    results = results_of(db, scope, players, whole=True)
    profiles = {name: Profile(name, results.get(name, Results())) for name in players}
    who = {"model": scope.model, "pool": scope.pool, "players": players}
    for name, *point, peak, peak_at in db.rows("played.curves", **who, points=_CURVE_POINTS):
        profiles[name].curve.append(CurvePoint(*point))
        profiles[name].reach(Peak(peak, to_time(peak_at)))
    for name, *rival in db.rows("played.rivals", **who, most=_LISTED):
        profiles[name].rivals.append(Rival(*rival))
    for name, *win in db.rows("played.best_wins", **who, most=_LISTED):
        profiles[name].best_wins.append(Win(*win))
    return profiles

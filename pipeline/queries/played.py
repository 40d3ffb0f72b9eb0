"""Whole games, each with the forecast that was made for it and what it did to its players."""

from collections.abc import Collection, Sequence
from itertools import groupby
from operator import itemgetter
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.forecast import MISHAP, Chances, pair_chances
from cdn_engine.rating.games import Floats
from cdn_engine.rating.matchups.placings import win_chances
from cdn_engine.rating.online.skill import rating_of

from ..records.game_record import GameRecord
from ..store.database import Database
from .career import newcomer_skill, starting_skill
from .explaining import Facts, explain
from .lookup import FoundPlayer, Scope


class Outcome(NamedTuple):
    """How a game ended for one team."""

    place: int
    tied: int  # opponents with the same rank
    teams: int

    @property
    def result(self) -> str:
        return "loss" if self.place > 1 else "draw" if self.tied else "win"


class Step(NamedTuple):
    """A player's skill after their game before, which may not be known, and after this one."""

    mean_before: float | None
    sd_before: float | None
    mean: float
    sd: float
    idle_days: float | None

    @property
    def rating(self) -> float:
        return rating_of(self.mean, self.sd)

    @property
    def change(self) -> float | None:
        if self.mean_before is None or self.sd_before is None:
            return None
        return self.rating - rating_of(self.mean_before, self.sd_before)


class PlayedGame(NamedTuple):
    record: GameRecord  # with its teams in order of rank, and names as they are shown
    forecast: Floats  # a row for each team
    steps: dict[str, Step]
    model: str
    joint: bool

    def team_of(self, player: str) -> int:
        return next(number for number, team in enumerate(self.record.teams) if player in team)

    def outcome(self, team: int) -> Outcome:
        ranks = self.record.ranks
        return Outcome(self.record.place_of(team), ranks.count(ranks[team]) - 1, len(ranks))

    def chances(self, team: int) -> Chances:
        """Give the team's chances against one opponent, as the mean over all of them."""
        return _mean_chances(self.forecast, team, range(len(self.forecast)))

    def win_chances(self) -> list[float]:
        """Give each team's chance of being first alone."""
        if len(self.forecast) == 2:
            return [self.chances(0).win, self.chances(0).loss]
        return list(np.minimum(win_chances(self.forecast), 1.0).tolist())

    def why(self, player: str) -> str:
        record, step, team = self.record, self.steps[player], self.team_of(player)
        (place, tied, teams), chances = self.outcome(team), self.chances(team)
        out = set(record.dnf)
        finishers = [n for n in range(teams) if n != team and not out.issuperset(record.teams[n])]
        finished = self.forecast.copy()
        finished[:, MISHAP] = 0.0
        share = _mean_chances(finished, team, finishers) if finishers else None
        scores = [record.player_scores[n] for n in record.teams[team] if n in record.player_scores]
        own, sign = record.player_scores.get(player), -1 if record.lower_is_better else 1
        facts = Facts(
            *(self.model, teams, place, tied, chances.win, chances.draw, len(finishers)),
            share_if_finished=None if share is None else share.win + 0.5 * share.draw,
            scored=record.scores is not None,
            lead_in_team=None if own is None else sign * (own - fmean(scores)),
            weight=record.weights.get(player, 1.0),
            dnf=player in out,
            moved=0.0 if step.mean_before is None else step.mean - step.mean_before,
            sd_before=step.sd if step.sd_before is None else step.sd_before,
            sd=step.sd,
            idle_days=step.idle_days,
            joint=self.joint,
        )
        return explain(facts)

    def seen_by(self, player: str) -> dict[str, Any]:
        """Give the game as a row of the player's `Career.games`."""
        record, step, team = self.record, self.steps[player], self.team_of(player)
        outcome, chances = self.outcome(team), self.chances(team)
        others = [name for n, names in enumerate(record.teams) if n != team for name in names]
        shown = [team, 1 - team] if outcome.teams == 2 else [team]
        return {
            "game_id": record.game_id,
            "played_at": record.played_at,
            "mode": record.mode,
            "teammates": [name for name in record.teams[team] if name != player],
            "opponents": others,
            "p_win": chances.win,
            "p_draw": chances.draw,
            "p_loss": chances.loss,
            "result": outcome.result,
            "place": outcome.place,
            "teams": outcome.teams,
            "score": record.scores and ":".join(f"{record.scores[n]:.10g}" for n in shown),
            "rating": step.rating,
            "change": step.change,
            "mean": step.mean,
            "sd": step.sd,
            "why": self.why(player),
        }


def played_games(
    db: Database, scope: Scope, numbers: Collection[int], *, joint: bool
) -> dict[int, PlayedGame]:
    """Give the games that have these numbers in the log, newest first."""
    if not numbers:
        return {}
    chosen = pl.DataFrame({"game": list(numbers)})
    rows = db.records("played.participants", model=scope.model, pool=scope.pool, chosen=chosen)
    first = starting_skills(db, scope, [row["name"] for row in rows if row["sd_before"] is None])
    for row in rows:
        if row["sd_before"] is None:
            row["mean_before"], row["sd_before"] = first[row["name"]]
    return {
        number: _game(list(own), scope, joint) for number, own in groupby(rows, itemgetter("game"))
    }


def starting_skills(
    db: Database, scope: Scope, players: Sequence[str]
) -> dict[str, tuple[float | None, float | None]]:
    """Give the mean and the sd that these players had before their first game."""
    skills = dict.fromkeys(players, newcomer_skill(scope.model))
    for code, name in db.rows("played.seeded", pool=scope.pool, players=players) if players else ():
        skills[name] = starting_skill(db, scope, FoundPlayer(code, name))
    return skills


def _game(rows: list[dict[str, Any]], scope: Scope, joint: bool) -> PlayedGame:
    teams = [list(team) for _, team in groupby(rows, itemgetter("side"))]
    first, heads = rows[0], [team[0] for team in teams]
    whole = ("game_id", "lower_is_better", "played_at", "mode", "variant")
    record = GameRecord(
        **{name: first[name] for name in whole},
        pool=scope.pool_name,
        teams=[[row["name"] for row in team] for team in teams],
        ranks=[head["rank"] for head in heads],
        scores=None if first["team_score"] is None else [head["team_score"] for head in heads],
        player_scores={row["name"]: row["score"] for row in rows if row["score"] is not None},
        home=[head["home"] for head in heads],
        weights={row["name"]: row["weight"] for row in rows if row["weight"] < 1},
        dnf=[row["name"] for row in rows if row["dnf"]],
        context={},
    )
    forecast = np.array([*map(itemgetter("team_mean", "variance", "draw", "mishap"), heads)])
    steps = {row["name"]: Step(*itemgetter(*Step._fields)(row)) for row in rows}
    return PlayedGame(record, forecast, steps, scope.model, joint)


def _mean_chances(forecast: Floats, team: int, opponents: Sequence[int]) -> Chances:
    pairs = [pair_chances(forecast, team, other) for other in opponents if other != team]
    return Chances(*map(fmean, zip(*pairs, strict=True)))

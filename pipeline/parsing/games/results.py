"""Checks that participants make games, and works out each team's score and rank."""

import numpy as np
import polars as pl

from ..layouts.layout import Layout
from ..values.numbers import LAST
from ..values.text import keys
from .faults import Faults
from .runs import Array, Runs

_MIXER = np.uint64(0x9E3779B97F4A7C15)


def derive_ranks(
    participants: pl.DataFrame, faults: Faults, layout: Layout, case_sensitive: bool
) -> pl.DataFrame:
    """The participants with `rank` and `team_score` complete. Games that have neither are noted."""
    game = faults.games.index[participants["row"].to_numpy()]
    is_team_start = np.ones(len(participants), bool)
    if "team" in participants.columns:
        participants, is_team_start = _by_team(participants, game)
    row = participants["row"].to_numpy()
    teams = Runs(is_team_start)
    games = Runs.of(game[teams.starts])
    team_row = row[teams.starts]

    given = _Given(participants, teams, faults, team_row)
    rank, score = given.rank(), given.team_score()
    ranked = games.over(np.logical_and, ~np.isnan(rank))
    scored = games.over(np.logical_and, ~np.isnan(score))
    _check_sides(faults, game[teams.starts], ~np.isnan(rank) | ~np.isnan(score))
    _check_repeats(participants, game, faults, case_sensitive)
    standing = score if layout.lower_is_better else -score
    if "lower_is_better" in participants.columns:
        standing = np.where(participants["lower_is_better"].to_numpy()[teams.starts], score, -score)
    if games.largest > 2 and "only_winner" in participants.columns:
        # Only the winner is stated. Scores that put the winner first can order the others.
        first, by_score = rank == games.over(np.fmin, rank), _places(games, standing)
        agree = games.over(np.logical_and, ranked & scored & (~first | (by_score == 1)))
        agree &= participants["only_winner"].to_numpy()[teams.starts]
        rank = np.where(agree & ~first, np.maximum(by_score, 2), np.where(agree, 1, rank))
    if not ranked.all():
        if not (scored.all() and np.isnan(rank).all()):
            standing = np.where(rank == LAST, np.inf, standing)
            some_rank = games.over(np.logical_or, rank < LAST)
            some_score = games.over(np.logical_or, given.has_any_score())
            faults.note(
                ~ranked & ~some_rank & ~some_score, "no result", rows=team_row, kind="awaited"
            )
            faults.note(some_rank & np.isnan(rank), "a rank is missing", rows=team_row)
            faults.note(~some_rank & np.isnan(standing), "a score is missing", rows=team_row)
        rank = np.where(ranked, rank, _places(games, standing))
    if (rank == LAST).any():
        worst = games.over(np.fmax, np.where(rank == LAST, 0, rank))
        rank = np.where(rank == LAST, np.minimum(worst + 1, LAST), rank)
    if (fractional := rank != np.floor(rank)).any():
        rank = np.where(games.over(np.logical_or, fractional), _places(games, rank), rank)
    derived = {
        "rank": pl.Series(teams.spread(np.fmin(np.fmax(rank, 0), LAST).astype(np.int32))),
        "team_score": pl.Series(teams.spread(np.where(scored, score, np.nan)), nan_to_null=True),
    }
    if "home" in participants.columns and teams.largest > 1:
        derived["home"] = pl.Series(teams.over(np.logical_or, participants["home"].to_numpy()))
    return participants.with_columns(**derived)


class _Given:
    """Each team's rank and score as the source gives them, and NaN where it does not."""

    def __init__(
        self, participants: pl.DataFrame, teams: Runs, faults: Faults, rows: Array
    ) -> None:
        self._participants, self._teams = participants, teams
        self._faults, self._rows = faults, rows

    def rank(self) -> Array:
        rank = self._shared("rank", "the players of a team have different ranks")
        if "named" not in self._participants.columns:
            return rank
        named = self._participants["named"].cast(pl.Float64).to_numpy()
        by_name = 2 - self._teams.reduce(np.fmax, named)
        return np.where(np.isnan(by_name), rank, by_name)

    def team_score(self) -> Array:
        score = self._shared("team_score", "the players of a team have different team scores")
        if "score" not in self._participants.columns:
            return score
        total = self._teams.reduce(np.add, self._participants["score"].to_numpy())
        if self._teams.largest > 1:
            # So that 0.1 + 0.2 ties with 0.3, in whatever order the rows stand.
            total = np.where(np.abs(total) < 1e6, total.round(9), total)
        return np.where(np.isnan(score), total, score)

    def has_any_score(self) -> Array:
        found = np.zeros(len(self._participants), bool)
        for name in {"score", "team_score"} & set(self._participants.columns):
            found |= self._participants[name].is_not_null().to_numpy()
        return self._teams.reduce(np.logical_or, found)

    def _shared(self, name: str, complaint: str) -> Array:
        if name not in self._participants.columns:
            return np.full(len(self._teams), np.nan)
        values = self._participants[name].to_numpy()
        least = self._teams.reduce(np.fmin, values)
        most = self._teams.reduce(np.fmax, values)
        if name == "rank":
            # One who did not finish shares the rank of team-mates who did.
            finished = self._teams.reduce(np.fmax, np.where(values == LAST, np.nan, values))
            most = np.where(np.isnan(finished), most, finished)
        self._faults.note(least < most, complaint, rows=self._rows)
        return least


def _by_team(participants: pl.DataFrame, game: Array) -> tuple[pl.DataFrame, Array]:
    """The participants with each team's together under one spelling, and where each team starts."""
    label = keys(participants["team"])
    order = np.argsort(
        (game.astype(np.uint64) << 40) | (label.hash().to_numpy() >> 24), kind="stable"
    )
    participants, label = participants[order], label.gather(order)
    is_start = (label != label.shift()).fill_null(True).to_numpy().copy()
    is_start[1:] |= game[1:] != game[:-1]
    teams = Runs(is_start)
    return participants.with_columns(
        team=participants["team"].gather(teams.spread(teams.starts))
    ), is_start


def _check_sides(faults: Faults, game: Array, has_result: Array) -> None:
    count = len(faults.games)
    few = np.bincount(game, minlength=count) < 2
    if few.any():
        decided = np.bincount(game, has_result, minlength=count) > 0
        faults.note(few & ~decided, "no result", rows=faults.games.starts, kind="no game")
        faults.note(few, "the game has only one team", rows=faults.games.starts)


def _check_repeats(
    participants: pl.DataFrame, game: Array, faults: Faults, case_sensitive: bool
) -> None:
    key = keys(participants["player"], case_sensitive)
    mixed = key.hash().to_numpy() + game.astype(np.uint64) * _MIXER
    if Runs.of(game).largest > 2:
        mixed.sort()
    if (mixed[1:] == mixed[:-1]).any():
        pairs = pl.DataFrame({"game": game, "key": key})
        again = pairs.select(~pl.struct(pl.all()).is_first_distinct()).to_series()
        rows = participants["row"].to_numpy()
        spelled = pairs.with_columns(participants["player"], again=again)
        spelled = spelled.with_columns(first=pl.col("player").first().over("game", "key"))
        differing = spelled.filter(pl.col("player") != pl.col("first")).select("first", "player")
        faults.namesakes.update(differing.unique(maintain_order=True).head(100).rows())
        faults.note(again, "{} appears twice in the game", participants["player"], rows=rows)


def _places(games: Runs, values: Array) -> Array:
    """One more than the number of teams in the game with a lower value."""
    if games.are_pairs:
        places = np.ones(len(values))
        places[::2] += values[::2] > values[1::2]
        places[1::2] += values[1::2] > values[::2]
        return places
    order = np.lexsort((values, games.index))
    is_start = np.ones(len(values), bool)
    is_start[1:] = values[order][1:] != values[order][:-1]
    is_start[games.starts] = True
    ties = Runs(is_start)
    places = np.empty(len(values))
    places[order] = ties.spread(ties.starts) - games.spread(games.starts) + 1
    return places

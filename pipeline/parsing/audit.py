"""Checks a reading as a whole, by its first games, before anything is trusted."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from ..options.read_options import ReadOptions
from .games.building import Built
from .games.runs import Runs, changes
from .layouts.columns import Columns
from .layouts.layout import Column
from .quoting import quoted
from .table import Settings
from .trial import Trial
from .values.text import keys

_ROWS_JUDGED = 4_000
_UNKNOWN_WORD = re.compile(r'"(.+)" in column "(.*)" (?:is not a result|names nobody).*')


class Doubt(NamedTuple):
    """Something about a reading that real games would not show.

    A better reading is sought first. If there is none, a doubt that `stops` becomes a question,
    and any other becomes a warning, unless it has no `cause` to give.
    """

    cause: str
    stops: bool
    fix: str = ""
    answers: tuple[Settings, ...] = ()
    remedy: Settings | None = None  # a better reading, to be used without asking


class _Games:
    """The first games of a reading, and what the checks need to know about them."""

    def __init__(self, trial: Trial, built: Built, stated: ReadOptions) -> None:
        self.layout, self.built = trial.layout, built
        self.columns = Columns(trial.table, trial.options.columns)
        rows = built.games.head(_ROWS_JUDGED)
        if len(built.games) > _ROWS_JUDGED:  # the last game may be cut
            rows = rows.filter(pl.col("ordinal") != pl.col("ordinal").last())
        self.rows = rows
        games, rank = Runs.of(rows["ordinal"].to_numpy()), rows["rank"].to_numpy()
        self.count = len(games)
        self.draws = int((games.reduce(np.minimum, rank) == games.reduce(np.maximum, rank)).sum())
        self.are_pairs = games.largest <= 2
        self.used = [column for _, column in self.layout.assignments()]
        self._stated = set(stated.columns.values())

    def is_stated(self, column: Column) -> bool:
        """Whether the user chose this column, and so has already answered any doubt about it."""
        spellings = {self.columns.spelled(column), column.header, str(column.position + 1)}
        return column not in self.columns.free and bool(spellings & self._stated)

    def as_it_is(self, columns: list[Column]) -> Settings:
        """The settings that state the roles which these columns were given."""
        roles = ((role, column) for role, column in self.layout.assignments() if column in columns)
        return {"columns": {role: self.columns.spelled(column) for role, column in roles}}


def audit(trial: Trial, stated: ReadOptions) -> list[Doubt]:
    """List the doubts about a reading. `stated` are the user's own options."""
    if trial.first is None:
        return []
    games = _Games(trial, trial.first, stated)
    checks = [_all_drawn, _results_set_aside, _many_faults]
    if trial.layout.sides:
        checks += [_opponents_are_teams, _players_left_out, _listed_twice]
    elif not trial.table.implied:
        checks += [_teams_unnoticed]
    return [doubt for check in checks for doubt in check(games)]


def _all_drawn(games: _Games) -> Iterator[Doubt]:
    """A day's few games may all be draws, the more so where words say it. A history is not."""
    count, layout = games.count, games.layout
    if count < 3 or games.draws < count:
        return
    in_words = layout.result or {"result", "winner", "draw"} & set(layout.roles)
    is_blank = games.rows["team_score"].n_unique() == 1 and games.rows["team_score"][0] in (0, None)
    results = layout.results()
    if count >= (20 if in_words else 3 if is_blank else 8) and results:
        yield Doubt(
            f"by {quoted(results[0].header)}, all of the first {count:,} games are draws.",
            stops=(is_blank or count >= 15) and not games.is_stated(results[0]),
            fix="If they are not, name the columns that hold the result with --columns.",
            answers=(games.as_it_is(results),),
        )


def _results_set_aside(games: _Games) -> Iterator[Doubt]:
    """Ratings are wrong if the games that are set aside all ended in one way."""
    rejects, count = games.built.rejects, games.built.total
    if len(rejects) < 2:
        return
    reason, times = rejects["reason"].value_counts(sort=True).row(0)
    if times < 2 or times < 0.03 * count:
        return
    if found := _UNKNOWN_WORD.fullmatch(reason):
        word = found[1]
        if word.casefold() in keys(games.rows["player"]):
            return
        yield Doubt(
            f"{quoted(word)} in column {quoted(found[2])} is not known as a result, so "
            f"{times:,} games are set aside.",
            stops=times >= 0.1 * count and not games.draws,
            fix="Say what it means with --outcomes.draw, --outcomes.unplayed, .win or .loss.",
            answers=({"outcomes": {"draw": word}},),
        )
    elif reason in ("no result", "every player lost") and not games.draws and len(games.rows):
        # Fixtures stand after the games that were played, or before them.
        first, last = games.built.games["line"].min(), games.built.games["line"].max()
        among = rejects.filter(pl.col("reason") == reason, pl.col("line").is_between(first, last))
        stated = games.layout.result or {"result", "winner"} & set(games.layout.roles)
        if len(among) > times / 2 and stated:
            fix = "If they are draws, pass --outcomes.draw blank." if reason == "no result" else ""
            cause = f"{times:,} games name no winner and are set aside, and no game is a draw."
            yield Doubt(cause, stops=False, fix=fix)


def _many_faults(games: _Games) -> Iterator[Doubt]:
    """The run counts and reports the faults itself, but they may come of a wrong column."""
    faults = games.built.rejects["faulty"].sum()
    nothing_is_left = not len(games.rows) and games.built.total > 1
    replaced = games.built.rejects.filter("faulty")["reason"].str.contains("has the same id").sum()
    is_telling = replaced > 2 or games.columns.table.directories
    if is_telling and replaced >= 0.4 * games.built.total:  # it says what was played, or where
        yield Doubt("", stops=False, remedy={"columns": {"game_id": ""}})
    elif faults > max(1, 0.1 * games.built.total) or nothing_is_left:
        yield Doubt("", stops=False)


def _opponents_are_teams(games: _Games) -> Iterator[Doubt]:
    """Several players who share a day, an opponent and a result were a team against a team."""
    layout = games.layout
    if len(layout.sides) != 2 or layout.separator or any(len(s.members) != 1 for s in layout.sides):
        return
    player, opponent = (side.members[0].player for side in layout.sides)
    if not (layout.result and "played_at" in layout.roles) or games.is_stated(opponent):
        return
    if set(games.columns.words(player)) & set(games.columns.words(opponent)):
        return
    occasion = [layout.roles["played_at"], opponent, layout.result.column]
    rows = games.columns.frame([*occasion, player])
    meetings = rows.group_by("0", "1").agg(results=pl.n_unique("2"), players=pl.n_unique("3"))
    as_one = ((meetings["results"] == 1) & (meetings["players"] > 1)).sum()
    if len(meetings) > 3 and as_one >= 0.9 * len(meetings):
        yield Doubt(
            f"those in {quoted(player.header)} only ever meet names that are no players, and "
            f"share their results, so {quoted(opponent.header)} seems to hold teams.",
            stops=True,
            fix="Give a file with the players of both teams. If each row is one game, say so.",
            answers=(games.as_it_is([player, opponent]),),
        )


def _players_left_out(games: _Games) -> Iterator[Doubt]:
    """Columns that are not read, and that name others of the same players, may be partners."""
    members = [member.player for side in games.layout.sides for member in side.members]
    if not members or games.layout.separator or games.count < 3:
        return
    players = {word for column in members for word in games.columns.words(column)}
    left_out = []
    for column in games.columns.text_columns():
        words = set(games.columns.words(column))
        if column not in games.used and len(words & players) > max(1, len(words) / 2):
            cells = keys(games.columns.cells(column))
            repeats = sum((cells == keys(games.columns.cells(c))).sum() for c in members)
            left_out += [column] if repeats <= 0.02 * cells.count() else []
    # One such column is a referee's or a scorer's, unless it is another side's.
    if len(left_out) > 1:
        yield Doubt(
            f"{quoted(left_out[0].header)} and {quoted(left_out[1].header)} name players too, and "
            "are not read.",
            stops=False,
            fix="If they took part, name them, as in --columns.team1_player2 COLUMN.",
        )


def _listed_twice(games: _Games) -> Iterator[Doubt]:
    """A game is repeated in the next rows where each row is about one of its sides or players."""
    layout = games.layout
    if layout.key or layout.doubled:
        return
    rows = games.columns.table.sample.head(1000)
    cells = rows.select(sorted({str(column.position) for column in games.used}))
    lengths = Runs(changes(cells, cells.columns)).sizes
    # Two players may well play a few times with the same winner, but not with the same scores.
    is_scored = games.rows["team_score"].count() > 0
    is_telling = len(lengths) >= (5 if is_scored or layout.mirrored else 20)
    if len(lengths) < 4 or (lengths > (1 if is_telling else 2)).mean() < 0.9:
        return
    if is_telling and (lengths % 2 == 0).mean() >= 0.95:
        yield Doubt("", stops=False, remedy={"listed_twice": True})
    else:
        cause = "nearly every game is repeated in the next row, and each row counts as a game."
        yield Doubt(cause, stops=False, fix="If it is not, name the id: --columns.game_id COLUMN.")


def _teams_unnoticed(games: _Games) -> Iterator[Doubt]:
    """Where players always share their result with others, a column may say who is with whom."""
    has_teams = "team" in games.layout.roles or games.columns.is_refused("team")
    if has_teams or games.are_pairs or games.count < 2:
        return
    sizes = games.rows.group_by("ordinal", "rank").len()["len"]
    if len(sizes) >= 1.8 * games.count and (sizes > 1).sum() >= 0.9 * len(sizes):
        yield Doubt("", stops=False)

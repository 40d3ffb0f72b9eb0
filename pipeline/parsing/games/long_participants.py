"""The participants of a table that has one row for each."""

import numpy as np
import polars as pl

from ..layouts.layout import Layout
from ..layouts.lineups import BETWEEN_NAMES, split_lineups
from ..layouts.outcomes import (
    DRAW,
    DRAWS,
    FIRST,
    NOT_PLAYED,
    SECOND,
    UNMARKED,
    UNPLAYED,
    meaning,
)
from ..layouts.venues import AT_HOME, NOT_AT_HOME
from ..values.numbers import LAST, NOT_FINISHED, NOT_STARTED, numbers
from ..values.scorelines import scorelines
from ..values.text import as_keywords, keys, map_distinct, names
from .cells import Cells
from .totals import without_game_totals, without_team_totals

_Columns = dict[str, pl.Series]


def long_participants(cells: Cells, layout: Layout) -> pl.DataFrame:
    """Give `row`, `player`, and those of the game table's other columns that the source has."""
    roles = layout.roles
    given = {"row": pl.int_range(len(cells.rows), eager=True)}
    given |= {role: cells.names(roles[role]) for role in ("player", "team") if role in roles}
    absent = _add_stated_ranks(cells, layout, given)
    if "dnf" in roles:
        given["dnf"] = cells.flags(roles["dnf"], yes=NOT_FINISHED)
    if "scoreline" in roles:
        given["team_score"] = scorelines(cells.keywords(roles["scoreline"]))[0]
    if "team_score" in roles:
        given["team_score"] = cells.scores(roles["team_score"])
    if "score" in roles:
        unfinished = _unfinished(cells, layout, given)
        excused = absent if unfinished is None else unfinished | absent
        given["score"] = cells.scores(roles["score"], excused)
    if "rank" in given:
        _add_unfinished(given)
    if "home" in roles:
        given["home"] = cells.flags(roles["home"], AT_HOME, NOT_AT_HOME)
    if "home" in given and "neutral" in roles:
        given["home"] &= ~cells.flags(roles["neutral"])
    if "lower_is_better" in roles:
        lower = cells.flags(roles["lower_is_better"]).to_numpy() | layout.lower_is_better
        given["lower_is_better"] = pl.Series(cells.faults.games.over(np.logical_or, lower))
    if "weight" in roles:
        weight, wrong = numbers(roles["weight"].of(cells.rows), cells.decimal)
        cells.refuse(wrong | ~weight.is_between(0, 1), roles["weight"], "is not from 0 to 1")
        given["weight"] = weight.fill_null(1.0)
    participants = pl.DataFrame(given)
    participants = participants.filter(~absent) if absent.any() else participants
    if "team" in roles and (layout.may_have_totals or participants["player"].has_nulls()):
        participants = without_team_totals(participants, cells, layout.name_of_totals)
    elif layout.may_have_totals and "score" in roles:
        participants = without_game_totals(participants, cells)
    if layout.separator:
        participants = _with_lineups_opened(participants, layout.separator)
    nameless = participants["player"].is_null()
    cells.faults.note(nameless, "a player has no name", rows=participants["row"].to_numpy())
    return participants


def _with_lineups_opened(teams: pl.DataFrame, separator: str) -> pl.DataFrame:
    """Turn a row for each team into one for each player. The row's score is the team's."""
    teams = teams.with_columns(
        team=pl.coalesce(pl.col("^team$"), "player"),
        player=split_lineups(teams["player"], separator),
    )
    if "score" in teams.columns:
        is_alone = pl.col("player").list.len() == 1
        teams = teams.with_columns(
            team_score=pl.coalesce(pl.col("^team_score$"), pl.when(~is_alone).then("score")),
            score=pl.when(is_alone).then("score"),
        )
    players = teams.explode("player", empty_as_null=True)
    return players.with_columns(player=names(players["player"]))


def _add_stated_ranks(cells: Cells, layout: Layout, given: _Columns) -> pl.Series:
    """Take each game's result from the first column that has one, and say who never started."""
    roles, games = layout.roles, cells.faults.games
    absent = pl.repeat(False, len(cells.rows), eager=True)
    undecided = ~absent
    if "rank" in roles:
        rank = cells.ranks(roles["rank"])
        if rank.has_nulls() or (rank <= 0).any():
            absent = rank.eq_missing(NOT_STARTED)
            undecided = pl.Series(~games.over(np.logical_or, rank.fill_null(0).to_numpy() > 0))
            has_next = {"result", "winner", "score", "team_score"} & set(roles)
            rank = rank.set(absent | (undecided & bool(has_next)), None)
            rank = rank.replace(0, LAST) if layout.zero_is_last else rank
            rank = rank if "team" in given else _with_unplaced_last(rank, absent, cells)
        else:
            undecided = absent
        given["rank"] = rank
    if "result" in roles and undecided.any():
        own = _own_result(cells, layout, undecided)
        given["rank"] = given["rank"].fill_null(own) if "rank" in given else own
        given["only_winner"] = undecided
        undecided &= pl.Series(~games.over(np.logical_or, own.is_not_null().to_numpy()))
    if "winner" in roles and undecided.any():
        given["named"] = _is_named_winner(cells, layout, given, undecided)
        given.setdefault("only_winner", undecided)
        if "status" in roles and not {"score", "team_score"} & set(roles):
            drawn = cells.keywords(roles["status"]).is_in(DRAWS) & given["named"].is_null()
            given["named"] = given["named"].set(drawn.fill_null(False) & undecided, True)
    return absent


def _with_unplaced_last(rank: pl.Series, absent: pl.Series, cells: Cells) -> pl.Series:
    """Put those with no place last, where the others' places run from 1 and leave no gap."""
    games, places = cells.faults.games, rank.set(rank == LAST, None).to_numpy()
    placed = games.over(np.add, (~np.isnan(places)).astype(np.int64))
    is_whole = (games.over(np.fmin, places) == 1) & (games.over(np.fmax, places) <= placed)
    return rank.set(rank.is_null() & ~absent & pl.Series(is_whole & (placed > 1)), LAST)


def _unfinished(cells: Cells, layout: Layout, given: _Columns) -> pl.Series | None:
    """Where DNF stands in place of a score or a time."""
    written = layout.roles["score"].of(cells.rows)
    if written.dtype != pl.String or not (written >= "A").any():
        return None
    unfinished = cells.keywords(layout.roles["score"]).is_in(list(NOT_FINISHED)).fill_null(False)
    if unfinished.any():
        given["dnf"] = unfinished | given.get("dnf", False)
        if "named" not in given:
            given.setdefault("rank", pl.repeat(None, len(written), dtype=pl.Float64, eager=True))
    return unfinished


def _add_unfinished(given: _Columns) -> None:
    if "dnf" in given and "team" not in given:
        given["rank"] = given["rank"].set(given["dnf"] & given["rank"].is_null(), LAST)
    unfinished = (given["rank"] == LAST).fill_null(False)
    if unfinished.any():
        given["dnf"] = unfinished | given.get("dnf", False)


def _own_result(cells: Cells, layout: Layout, wanted: pl.Series) -> pl.Series:
    """Give ranks by words such as W and L, or nulls where the next column has to decide."""
    column, games = layout.roles["result"], cells.faults.games
    words = cells.keywords(column).set(~wanted, None)
    outcome = map_distinct(words, lambda word: meaning(word, layout.outcomes), pl.String)
    cells.faults.not_played(outcome == UNPLAYED, words)
    cells.refuse(outcome.is_null() & words.is_not_null(), column, "is not a result")
    places = {FIRST: 1.0, DRAW: 1.5, SECOND: 2.0}
    rank = map_distinct(outcome, places.get, pl.Float64)
    if UNMARKED in layout.outcomes:
        rows = pl.DataFrame({"game": games.index, "rank": rank})
        rank = rows.select(pl.col("rank").fill_null(pl.col("rank").min().over("game") + 1))["rank"]
    lost = games.over(np.logical_and, (outcome == SECOND).fill_null(False).to_numpy())
    if {"winner", "score", "team_score"} & set(layout.roles):
        return rank.set(pl.Series(lost), None)
    cells.faults.note(lost, "every player lost")
    return rank


def _is_named_winner(cells: Cells, layout: Layout, given: _Columns, wanted: pl.Series) -> pl.Series:
    """Whether the game's winner is this player or this team; null where none is named."""
    column = layout.roles["winner"]
    written = as_keywords(column.of(cells.rows)).replace("", None).set(~wanted, None)
    rows = pl.DataFrame({"game": cells.faults.games.index, "winner": written}).with_columns(
        pl.col("winner").drop_nulls().first().over("game"),
        player=keys(given["player"]),
        team=keys(given.get("team", given["player"])),
    )
    winner, player = pl.col("winner"), pl.col("player")
    named = (winner == player) | (winner == pl.col("team")).fill_null(False)
    # A shared win lists several players, every one of whom must be in the game.
    several = winner.str.replace_all(BETWEEN_NAMES, "\n").str.split("\n")
    listed = several.list.contains(player)
    shared = listed & (listed.sum().over("game") == several.list.len())
    rows = rows.with_columns(named=named | shared.fill_null(False))
    rows = rows.with_columns(found=pl.col("named").any().over("game"))
    words = cells.keywords(column).set(rows["found"] | ~wanted, None)
    cells.faults.not_played(words.is_in(NOT_PLAYED), words)
    cells.refuse(~words.is_in(DRAWS), column, "names nobody in the game")
    stated = pl.when("found").then("named").when(winner.is_in(DRAWS)).then(True)
    return rows.select(stated).to_series()

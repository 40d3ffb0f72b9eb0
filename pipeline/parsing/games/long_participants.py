"""The participants of a table that has one row for each."""

import numpy as np
import polars as pl

from ..layouts.layout import Layout
from ..layouts.outcomes import DRAW, DRAWS, FIRST, NOT_PLAYED, SECOND, UNMARKED, UNPLAYED, meaning
from ..values.numbers import LAST, NOT_FINISHED, numbers
from ..values.text import as_keywords, keys, map_distinct
from .cells import Cells

AT_HOME = ("h", "home")
NOT_AT_HOME = ("a", "away", "neutral", "@", "v", "visitor")


def long_participants(cells: Cells, layout: Layout) -> pl.DataFrame:
    """`row` and `player`, and those of the game table's other columns that the source gives."""
    roles, faults = layout.roles, cells.faults
    participants = {"row": pl.int_range(len(cells.rows), eager=True)}
    participants |= {role: cells.names(roles[role]) for role in ("player", "team") if role in roles}
    faults.note(participants["player"].is_null(), "a player has no name")
    if "rank" in roles:
        rank = cells.ranks(roles["rank"])
        participants["rank"] = rank.replace(0, LAST) if layout.zero_is_last else rank
    elif "result" in roles:
        participants["rank"] = _own_result(cells, layout)
    elif "winner" in roles:
        participants["named"] = _is_named_winner(cells, layout, participants)
    if "dnf" in roles:
        participants["dnf"] = cells.flags(roles["dnf"], yes=NOT_FINISHED)
    if "team_score" in roles:
        participants["team_score"] = cells.scores(roles["team_score"])
    if "score" in roles:
        participants["score"] = cells.scores(
            roles["score"], excused=_unfinished(cells, layout, participants)
        )
    if "rank" in participants:
        _add_unfinished(participants)
    if "home" in roles:
        participants["home"] = cells.flags(roles["home"], AT_HOME, NOT_AT_HOME)
    if "home" in participants and "neutral" in roles:
        participants["home"] &= ~cells.flags(roles["neutral"])
    if "weight" in roles:
        weight, wrong = numbers(roles["weight"].of(cells.rows), cells.decimal)
        cells.refuse(wrong | ~weight.is_between(0, 1), roles["weight"], "is not from 0 to 1")
        participants["weight"] = weight.fill_null(1.0)
    return pl.DataFrame(participants)


def _unfinished(
    cells: Cells, layout: Layout, participants: dict[str, pl.Series]
) -> pl.Series | None:
    """Where DNF stands in place of a score or a time."""
    written = layout.roles["score"].of(cells.rows)
    if written.dtype != pl.String or not (written >= "A").any():
        return None
    unfinished = cells.keywords(layout.roles["score"]).is_in(list(NOT_FINISHED)).fill_null(False)
    if unfinished.any():
        participants["dnf"] = unfinished | participants.get("dnf", False)
        if "named" not in participants:
            participants.setdefault(
                "rank", pl.repeat(None, len(written), dtype=pl.Float64, eager=True)
            )
    return unfinished


def _add_unfinished(participants: dict[str, pl.Series]) -> None:
    if "dnf" in participants and "team" not in participants:
        participants["rank"] = participants["rank"].set(
            participants["dnf"] & participants["rank"].is_null(), LAST
        )
    unfinished = (participants["rank"] == LAST).fill_null(False)
    if unfinished.any():
        participants["dnf"] = unfinished | participants.get("dnf", False)


def _own_result(cells: Cells, layout: Layout) -> pl.Series:
    column = layout.roles["result"]
    words = cells.keywords(column)
    outcome = map_distinct(words, lambda word: meaning(word, layout.outcomes), pl.String)
    cells.faults.note(outcome == UNPLAYED, "not played: {}", words, faulty=False)
    cells.refuse(outcome.is_null() & words.is_not_null(), column, "is not a result")
    places = {FIRST: 1.0, DRAW: 1.5, SECOND: 2.0}
    rank = map_distinct(outcome, places.get, pl.Float64)
    if UNMARKED in layout.outcomes:
        games = pl.DataFrame({"game": cells.faults.games.index, "rank": rank})
        rank = games.select(pl.col("rank").fill_null(pl.col("rank").min().over("game") + 1))["rank"]
    lost = cells.faults.games.over(np.logical_and, (outcome == SECOND).fill_null(False).to_numpy())
    cells.faults.note(lost, "every player lost")
    return rank


def _is_named_winner(cells: Cells, layout: Layout, participants: dict[str, pl.Series]) -> pl.Series:
    """Whether the game's winner is this player or this team; null where none is named."""
    column = layout.roles["winner"]
    written = as_keywords(column.of(cells.rows)).replace("", None)
    rows = pl.DataFrame({"game": cells.faults.games.index, "winner": written}).with_columns(
        pl.col("winner").drop_nulls().first().over("game"),
        player=keys(participants["player"]),
        team=keys(participants.get("team", participants["player"])),
    )
    winner = pl.col("winner")
    named = (winner == pl.col("player")) | (winner == pl.col("team")).fill_null(False)
    rows = rows.with_columns(named=named, found=named.any().over("game"))
    words = cells.keywords(column).set(rows["found"], None)
    cells.faults.note(words.is_in(NOT_PLAYED), "not played: {}", words, faulty=False)
    cells.refuse(~words.is_in(DRAWS), column, "names nobody in the game")
    stated = pl.when("found").then("named").when(winner.is_in(DRAWS)).then(True)
    return rows.select(stated).to_series()

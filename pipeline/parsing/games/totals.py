"""Rows of totals among those of the players."""

import polars as pl

from ..layouts.outcomes import (
    TEAM_TOTAL,
)
from .cells import Cells


def without_team_totals(participants: pl.DataFrame, cells: Cells, name: str | None) -> pl.DataFrame:
    """Leave out the rows of totals, where each team of a game has one beside its players' rows.

    Such a row has no name, a word such as `Total`, the team's name, or this `name`.
    """
    player = pl.col("player")
    is_total = player.is_null() | player.str.contains(TEAM_TOTAL) | (player == pl.col("team"))
    is_total = is_total | (player == name) if name else is_total
    candidates = participants.select(is_total.fill_null(False)).to_series()
    if not candidates.any() or candidates.all():
        return participants
    rows = participants.with_columns(
        game=cells.faults.games.index[participants["row"].to_numpy()], total=candidates
    )
    total, team = pl.col("total"), ("game", "team")
    fits = (total.sum() == 1) & (pl.len() > 1)
    is_scored = "score" in rows.columns and not {"rank", "named", "team_score"} & set(rows.columns)
    if is_scored:  # a total that falls short of the others' scores is a player's own
        stated = pl.col("score").filter(total).first()
        fits &= (stated >= pl.col("score").filter(~total).sum() - 1e-9).fill_null(True)
    # A team may be named after its captain, whose row is a total only if it holds their sum.
    named = (total & (player == pl.col("team"))).any()
    if "score" in rows.columns:
        adds_up = pl.col("score").filter(total).first() == pl.col("score").filter(~total).sum()
        fits &= ~named | (adds_up & (pl.len() > 2)).fill_null(False)
    else:
        fits &= ~named
    rows = rows.with_columns(fits=fits.over(team))
    rows = rows.with_columns(total=total & pl.col("fits").all().over("game"))
    if is_scored:
        rows = rows.with_columns(team_score=stated.over(team))
    for result in map(pl.col, {"rank", "team_score"} & set(participants.columns)):
        rows = rows.with_columns(result.fill_null(result.filter(total).first().over(team)))
    return rows.filter(~total).drop("game", "total", "fits")


def without_game_totals(participants: pl.DataFrame, cells: Cells) -> pl.DataFrame:
    """Leave out a row such as `Total` that holds the sum of the scores of its game."""
    game = pl.Series(cells.faults.games.index[participants["row"].to_numpy()])
    score = pl.col("score")
    adds_up = ((2 * score - score.sum()).abs() < 1e-6) & (pl.len() > 2)
    is_total = pl.col("player").str.contains(TEAM_TOTAL) & adds_up.over("game")
    return participants.with_columns(game=game).filter(~is_total.fill_null(False)).drop("game")

"""A score sheet: the headers are players' names, and each row holds their scores in one game."""

import polars as pl

from ...options.read_options import ReadOptions
from ..values.numbers import numbers
from ..values.text import keyword
from .columns import ASKED, Columns, unrecognised
from .layout import Column, Layout, Side, Stated
from .outcomes import SUMMARIES, side_outcomes
from .vocabulary import ROLES, header_key, side_role
from .wide import add_game

_NOT_PLAYERS = {"notes", "note", "comment", "comments", "total", "sum", "season", "week", "round"}
_NOT_PLAYERS |= {"duration", "minutes", "length", "year", "month", "turns", "average", "rating"}


def score_sheet(columns: Columns, options: ReadOptions) -> Layout | None:
    """A column of scores for each player. Unless asked for, it has to look like nothing else."""
    asked = options.score_sheet
    layout = Layout("a column of scores for each player", {})
    others = {*_NOT_PLAYERS, *ROLES["game_id"], *ROLES["game_number"], "", "number"}
    if not asked and not any(
        columns.find(role) for role in ("game_id", "game_number", "played_at")
    ):
        return None
    add_game(columns, layout)
    free = [c for c in columns.free if c not in layout.roles.values()]
    free = [column for column in free if header_key(column.header) not in others]
    players = [c for c in free if columns.is_numeric(c) or not columns.words(c)]
    players = [column for column in players if not _counts_rows(columns, column)]
    if len(players) < 2:
        return None
    if not asked:
        gaps = sum(0 < columns.cells(c).count() < 0.9 * len(columns.cells(c)) for c in players)
        counts_games = bool(columns.named("game", "gameid", "gameno", "gamenumber", "match"))
        unusual = any(getattr(side_role(c.header), "kind", "") != "name" for c in players)
        if unusual or len(players) < max(3, len(free) - 1) or not (counts_games or gaps > 2):
            return None
    if not (asked or options.lower_is_better):
        _check_not_places(columns, players)
    winner = columns.find("winner")
    if winner and set(columns.words(winner)) & {keyword(column.header) for column in players}:
        layout.result = Stated(winner, side_outcomes([], []))
    label = columns.all[0]
    if label not in players and set(columns.words(label)) & set(SUMMARIES):
        layout.roles["status"] = label
    layout.sides = [Side(c.header, [], score=c, player=c.header) for c in players]
    return layout


def _counts_rows(columns: Columns, column: Column) -> bool:
    if column.position or len(columns.table.sample) < 4:
        return False
    return numbers(columns.cells(column)).values.diff().slice(1).eq_missing(1).all()


def _check_not_places(columns: Columns, players: list[Column]) -> None:
    cells = pl.DataFrame({str(c.position): numbers(columns.cells(c)).values for c in players})
    count = pl.sum_horizontal(pl.all().is_not_null())
    like_places = (pl.min_horizontal(pl.all()) == 1) & (pl.max_horizontal(pl.all()) <= count)
    rows = cells.select(like_places).to_series()
    if rows.sum() > 0.9 * rows.count():
        raise unrecognised(
            "the numbers under the players' names could be places or points.",
            "Pass --lower-is-better if 1 is best, or --score-sheet if the most points win.",
            nearness=ASKED,
            answers=[{"lower_is_better": True}],
        )

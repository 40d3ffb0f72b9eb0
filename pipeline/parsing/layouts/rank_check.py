"""Checks a column of ranks against the other columns of a table with a row for each player."""

import numpy as np
import polars as pl

from ..quoting import quoted
from ..table import RECORD, SAMPLE_ROWS
from ..values.numbers import LAST, are_places, numbers, ranks
from ..values.text import keys
from .columns import ASKED, Columns, unrecognised
from .layout import Column, Layout
from .leads import contrary_share, disagree, word_lead
from .vocabulary import header_key

_MANY_ROWS = SAMPLE_ROWS // 4


_COUNTS_OF_FEATS = ("kills", "goals", "runs")
"""Headers of scores that need have little to do with the result."""


class RankCheck:
    """Compares each row with its game's previous row, by the rank and by the other columns."""

    def __init__(self, columns: Columns, layout: Layout, rank: Column) -> None:
        self._columns, self._layout, self._rank = columns, layout, rank
        sample = columns.table.sample
        self._game = columns.cells(layout.key[-1]) if layout.key else sample[RECORD]
        self._game = self._game.forward_fill() if layout.fill_down else self._game
        key = [self._game, *map(columns.cells, [] if layout.fill_down else layout.key[:-1])]
        whole_key = pl.DataFrame({str(n): part for n, part in enumerate(key)}).hash_rows()
        self._within = (whole_key == whole_key.shift()) & self._game.is_not_null()
        self._order = np.argsort(whole_key.to_numpy(), kind="stable")  # rows may be scattered
        self._follows = (whole_key[self._order] == whole_key[self._order].shift()).fill_null(False)
        self._follows &= self._game.is_not_null()[self._order]
        self._places = ranks(self._rank.of(sample)).values
        self._lead = -self._steps(self._places)
        self._is_stated = columns.is_mapped("rank")
        self._is_confirmed = False

    def _steps(self, values: pl.Series) -> pl.Series:
        return values[self._order].diff().filter(self._follows)

    def _score_lead(self, score: Column) -> pl.Series:
        scores = numbers(score.of(self._columns.table.sample)).values
        return self._steps(scores) * (-1 if self._layout.lower_is_better else 1)

    def is_zero_last(self) -> bool:
        """Whether a rank of 0 means unplaced. Where ranks count from 0, every game has one."""
        if not len(with_zero := self._game.filter(self._places == 0)):
            return False
        ranked = self._game.filter(self._places > 0).unique()
        return 0 < ranked.is_in(with_zero.unique().implode()).sum() < len(ranked) / 2

    def refines(self, score: Column) -> bool:
        """Whether the column holds places that the scores bear out, and that break their ties."""
        by_score = self._score_lead(score)
        is_borne_out = (self._lead * by_score > 0).sum() >= 4 and not disagree(self._lead, by_score)
        breaks_ties = ((by_score == 0) & (self._lead != 0)).any()
        return is_borne_out and breaks_ties and not self._is_beyond_the_field()

    def against_stated(self) -> None:
        """Drop a rank that wins and losses contradict: it is a chair, or a standing."""
        columns, roles = self._columns, self._layout.roles
        for role in ("result", "winner"):
            if role not in roles or "rank" not in roles:
                continue
            if role == "result":
                won = word_lead(columns, roles[role], self._layout.outcomes).fill_null(-1)
            else:
                named = keys(columns.cells(roles[role])) == keys(columns.cells(roles["player"]))
                won = named.cast(pl.Float64)
            stated = self._steps(won)
            if not disagree(self._lead, stated):
                self._is_confirmed |= (self._lead * stated > 0).any()
            elif not self._is_stated:
                other = quoted(roles[role].header)
                self._drop_rank(f"it contradicts {other}, which decides the games")

    def against_scores(self, score: Column | None) -> None:
        """Let the ranks show which way the scores run, or ask if one of the two is no result."""
        agreeing = contrary = 0
        if score:
            product = self._lead * self._score_lead(score)
            agreeing, contrary = int((product > 0).sum()), int((product < 0).sum())
        share = contrary / max(1, agreeing + contrary)
        is_settled = self._is_stated or self._is_confirmed
        if not (is_settled or (agreeing and share < 0.15)) and self._is_beyond_the_field():
            if score and self._marks_wins(score):
                return self._drop_rank("its numbers are far above the number of players")
            self._ask("holds numbers far above the number of players in a game", score)
        if score is None or self._layout.lower_is_better:
            return None
        cause = f"and {quoted(score.header)} disagree on who did better"
        may_be_chair = header_key(self._rank.header) in ("position", "pos")
        if contrary >= 5 and share >= 0.95:
            if not is_settled and (self._marks_wins(score) or not self._are_places()):
                self._ask(cause, score)
            self._layout.lower_is_better = True
        elif share > 0.3 and not is_settled:
            is_telling = agreeing + contrary >= 20 or (may_be_chair and contrary >= 4)
            if is_telling and (may_be_chair or header_key(score.header) not in _COUNTS_OF_FEATS):
                self._ask(cause, score, is_likelier=not may_be_chair)
        return None

    def _marks_wins(self, score: Column) -> bool:
        return numbers(self._columns.cells(score)).values.is_in([0.0, 0.5, 1.0]).all()

    def _are_places(self) -> bool:
        """Whether the numbers count up from the first place, which may be 0."""
        return (self._places == 1).any() and are_places(self._places + int(self._places.min() == 0))

    def _is_beyond_the_field(self) -> bool:
        """Whether many games have most of their places above their number of players."""
        are_times = self._columns.cells(self._rank).head(20).str.contains(":", literal=True).any()
        if are_times or not (self._places > 2).any():
            return False
        if len(self._places) > _MANY_ROWS and self._follows.sum() > 2 * self._within.sum():
            return not are_places(self._places)  # the first rows hold only a part of each game
        runs = (~self._within).fill_null(True).cum_sum()
        game = self._game if len(self._layout.key) == 1 else runs  # its rows may be scattered
        rows = pl.DataFrame({"game": game, "place": self._places}).filter(pl.col("place") < LAST)
        beyond = (pl.col("place") > 1.5 * pl.len()).sum() > pl.len() / 2
        games = rows.group_by("game").agg(beyond=beyond, size=pl.len()).filter(pl.col("size") > 1)
        return games["beyond"].sum() > 0.4 * len(games)

    def _drop_rank(self, reason: str) -> None:
        del self._layout.roles["rank"]
        self._layout.zero_is_last = False
        self._layout.warnings.append(f"{quoted(self._rank.header)} is left out, since {reason}.")

    def _ask(self, complaint: str, score: Column | None, is_likelier: bool = False) -> None:
        spelled, name = self._columns.spelled(self._rank), quoted(self._rank.header)
        as_rank = {"columns": {"rank": spelled}}
        if score or {"result", "winner"} & set(self._layout.roles):
            otherwise, fix = {"columns": {"rank": ""}}, 'If not, pass --columns.rank "".'
        else:
            otherwise = {"columns": {"rank": "", "score": spelled}}
            fix = f'If the highest number wins, pass --columns.rank "" --columns.score {name}.'
            # The best mostly stand first.
            is_likelier = contrary_share(self._lead, self._lead.abs()) >= 0.5
        raise unrecognised(
            f"{name} {complaint}.",
            f"If the lowest number in it wins, pass --columns.rank {name}. {fix}",
            nearness=ASKED,
            answers=[as_rank, otherwise] if is_likelier else [otherwise, as_rank],
        )

"""Where a table with a row for each player gives the result: a rank, a winner, or scores.

A layout keeps every such column. For each game the first one that says something decides, in the
order rank, the player's own result, the winner's name, scores.
"""

import numpy as np
import polars as pl

from ..quoting import listed, quoted
from ..table import RECORD, SAMPLE_ROWS
from ..values.numbers import LAST, are_places, numbers, ranks
from ..values.text import keys, keywords
from .columns import Columns, unrecognised
from .layout import Column, Layout
from .leads import contrary_share, disagree, word_lead
from .outcomes import are_wins_and_losses, own_outcomes
from .vocabulary import GOLF, LOWER_IS_BETTER, header_key, hints

_MANY_ROWS = SAMPLE_ROWS // 4
_COUNTS_OF_FEATS = ("kills", "goals", "runs")
"""Headers of scores that need have little to do with the result."""


def add_results(columns: Columns, layout: Layout) -> None:
    """Give the layout its columns for the result."""
    roles = layout.roles
    roles |= {role: found for role in ("team_score", "score") if (found := columns.find(role))}
    if columns.is_mapped("scoreline"):  # the score of the row's own team, and that of the other
        roles["scoreline"] = columns.candidates("scoreline")[0]
    if rank := _rank(columns):
        roles["rank"] = rank
    if own := _own_result(columns):
        roles["result"], layout.outcomes = own
    winner = columns.find("winner")
    if winner and winner != roles.get("result"):
        is_alone = not {"rank", "result"} & set(roles)
        if is_alone or columns.is_mapped("winner") or _names_players(columns, layout, winner):
            roles["winner"] = winner
    if not {"rank", "result", "winner", "team_score", "score", "scoreline"} & set(roles):
        duration = columns.find("duration")
        if not (duration and columns.is_numeric(duration)):
            raise unrecognised(
                f"no column gives a rank or a score. The columns are "
                f"{listed(columns.table.headers)}.",
                "Name one with --columns.rank, --columns.score or --columns.team_score.",
                nearness=2,
            )
        roles["score"] = duration


def _rank(columns: Columns) -> Column | None:
    for column in columns.candidates("rank"):
        # A position may be "goalkeeper", and a place may be "Paris".
        places = ranks(column.of(columns.table.sample).head(500))
        sure = columns.is_mapped("rank") or header_key(column.header) == "rank"
        if sure or places.values.count() > places.wrong.sum():
            return column
    return None


def _names_players(columns: Columns, layout: Layout, winner: Column) -> bool:
    return bool(set(columns.words(winner)) & set(columns.words(layout.roles["player"])))


def _own_result(columns: Columns) -> tuple[Column, dict[str, str]] | None:
    if columns.is_mapped("result") and not columns.words(result := columns.candidates("result")[0]):
        return result, own_outcomes(["w", "l"])  # blank so far
    for column in (*columns.candidates("result"), *columns.candidates("winner")):
        if (outcomes := own_outcomes(columns.words(column))) and _is_own(columns, column):
            return column, outcomes
    known = [*columns.candidates("player"), *columns.candidates("game_id")]
    for column in columns.text_columns() if not columns.is_refused("result") else ():
        # Under any other header, the words have to leave no doubt.
        if (
            column not in known
            and are_wins_and_losses(keywords(column.of(columns.table.sample).head(50)))
            and _split_share(columns, column) > 0.8
        ):
            return column, own_outcomes(columns.words(column))
    return None


def _is_own(columns: Columns, result: Column) -> bool:
    """Whether 0 and 1 say how the row's player did, and do not number the winning team."""
    if header_key(result.header) in ("won", "win", "iswinner"):
        return True
    return not set(columns.words(result)) <= {"0", "1"} or _split_share(columns, result) > 0


def _split_share(columns: Columns, column: Column) -> float:
    """The share of games whose rows differ in this column, or 1 if the games are not known."""
    if columns.table.nested:
        games = columns.table.sample[RECORD]
    elif not columns.game_keys() and (game := columns.game_id() or columns.game_number()):
        games = columns.cells(game)
    else:
        return 1
    pairs = pl.DataFrame({"game": games, "cell": columns.cells(column)}).unique()
    return pairs["game"].filter(pairs["game"].is_duplicated()).n_unique() / max(1, games.n_unique())


def _is_golf(columns: Columns, score: Column) -> bool:
    if score not in columns.free or header_key(score.header) not in ("score", "total"):
        return False
    if columns.named(*GOLF):
        return True
    # Karts have courses too, but their points do not come to a round of nine holes or more.
    on_course = columns.named("course")
    return bool(on_course and numbers(columns.cells(score)).values.is_between(25, 150).all())


def judge_results(columns: Columns, layout: Layout) -> None:
    """Once the games are known, check the rank against the other columns, and see what wins."""
    roles = layout.roles
    if roles.get("score") and roles["score"].position in columns.table.merged and "team" in roles:
        roles.setdefault("team_score", roles.pop("score"))  # one cell for the whole team
    score = roles.get("team_score") or roles.get("score")
    if score:
        is_low = header_key(score.header) in LOWER_IS_BETTER
        is_low |= "rank" not in roles and columns.holds_durations(score)
        layout.lower_is_better = is_low or _is_golf(columns, score)
    if not (layout.key or columns.table.nested):
        return
    if score and not {"rank", "team"} & set(roles) and not columns.is_refused("rank"):
        # Points often go to the first few only, and then a column of places knows more.
        hinted = (c for c in columns.free if hints(c.header) & {"rank", "before"} == {"rank"})
        if rank := next((c for c in hinted if _RankCheck(columns, layout, c).refines(score)), None):
            roles["rank"] = rank
    if "rank" in roles:
        check = _RankCheck(columns, layout, roles["rank"])
        layout.zero_is_last = check.is_zero_last()
        check.against_stated()
        if "rank" in roles:
            check.against_scores(score if "team" not in roles or "team_score" in roles else None)


class _RankCheck:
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
            is_likelier = (
                contrary_share(self._lead, self._lead.abs()) >= 0.5
            )  # the best stand first
        raise unrecognised(
            f"{name} {complaint}.",
            f"If the lowest number in it wins, pass --columns.rank {name}. {fix}",
            nearness=5,
            answers=[as_rank, otherwise] if is_likelier else [otherwise, as_rank],
        )

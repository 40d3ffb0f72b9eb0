"""Where a table with a row for each player gives the result: a rank, a winner, or scores."""

import polars as pl

from ..quoting import listed, quoted
from ..table import RECORD
from ..values.numbers import numbers, ranks
from ..values.text import keywords
from .columns import Columns, unrecognised
from .layout import Column, Layout
from .leads import contrary_share, disagree, word_lead
from .outcomes import are_wins_and_losses, own_outcomes
from .vocabulary import GOLF, LOWER_IS_BETTER, header_key


def add_results(columns: Columns, layout: Layout) -> None:
    """Give the layout its columns for the result."""
    roles = layout.roles
    roles |= {role: found for role in ("team_score", "score") if (found := columns.find(role))}
    if rank := _rank(columns):
        roles["rank"] = rank
    elif own := _own_result(columns):
        roles["result"], layout.outcomes = own
    elif winner := columns.find("winner"):
        roles["winner"] = winner
    elif not {"team_score", "score"} & set(roles):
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


def _own_result(columns: Columns) -> tuple[Column, dict[str, str]] | None:
    for column in (*columns.candidates("result"), *columns.candidates("winner")):
        if (outcomes := own_outcomes(columns.words(column))) and _is_own(columns, column):
            return column, outcomes
    for column in columns.free if not columns.is_refused("result") else ():
        # Under any other header, the words have to leave no doubt.
        first = column.of(columns.table.sample).head(50)
        if (
            first.dtype == pl.String
            and are_wins_and_losses(keywords(first))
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
    elif game := columns.game_id() or columns.game_number():
        games = columns.cells(game)
    else:
        return 1
    pairs = pl.DataFrame({"game": games, "cell": columns.cells(column)}).unique()
    return pairs["game"].filter(pairs["game"].is_duplicated()).n_unique() / max(1, games.n_unique())


def _is_golf(columns: Columns, score: Column) -> bool:
    if score not in columns.free or header_key(score.header) not in ("score", "total"):
        return False
    # Karts have courses too, but their points do not come to a round of nine holes or more.
    like_rounds = numbers(columns.cells(score)).values.is_between(25, 150).all()
    return bool(columns.named(*GOLF) or (columns.named("course") and like_rounds))


def judge_results(columns: Columns, layout: Layout) -> None:
    """Once the games are known, check the rank against the other columns, and see what wins."""
    roles, sample = layout.roles, columns.table.sample
    score = roles.get("team_score") or roles.get("score")
    if score:
        is_low = header_key(score.header) in LOWER_IS_BETTER
        layout.lower_is_better = is_low or _is_golf(columns, score)
    if "rank" not in roles or not (layout.key or columns.table.nested):
        return
    game = columns.cells(layout.key[-1]) if layout.key else sample[RECORD]

    def steps(values: pl.Series) -> pl.Series:
        return values.diff().filter(game == game.shift())

    rank, sure = roles["rank"], columns.is_mapped("rank")
    places = ranks(rank.of(sample)).values
    # Where ranks count from 0, every game has one.
    layout.zero_is_last = 0 < game.filter(places == 0).n_unique() < game.n_unique() / 2
    lead = -steps(places)
    own = None if sure else _own_result(columns)
    if own and disagree(lead, steps(word_lead(columns, *own).fill_null(-1))):
        del roles["rank"]  # a chair at the table, or a standing
        roles["result"], layout.outcomes = own
    elif score and ("team" not in roles or "team_score" in roles):
        margin = steps(numbers(score.of(sample)).values)
        share, count = contrary_share(lead, margin), (lead * margin != 0).sum()
        layout.lower_is_better |= count >= 5 and share >= 0.95
        may_be_chair = not sure and header_key(rank.header) in ("position", "pos")
        if may_be_chair and count >= 20 and 0.3 < share < 0.7:
            raise unrecognised(
                f"{quoted(rank.header)} and {quoted(score.header)} disagree on who did better.",
                f"If the first gives the result, pass --columns.rank {quoted(rank.header)}. "
                'If the second does, pass --columns.rank "".',
                nearness=5,
            )

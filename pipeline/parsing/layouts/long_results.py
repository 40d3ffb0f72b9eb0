"""Where a table with a row for each player gives the result: a rank, a winner, or scores.

A layout keeps every such column. For each game the first one that says something decides, in the
order rank, the player's own result, the winner's name, scores.
"""

import polars as pl

from ..quoting import listed, quoted
from ..table import RECORD
from ..values.numbers import numbers, ranks
from ..values.text import keywords
from .columns import Columns, unrecognised
from .layout import Column, Layout
from .outcomes import are_wins_and_losses, own_outcomes
from .rank_check import RankCheck
from .vocabulary import GOLF, LOWER_IS_BETTER, header_key, hints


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
    if roles.get("score") and roles["score"].position in columns.table.merged:
        if "team" in roles:
            roles.setdefault("team_score", roles.pop("score"))  # one cell for the whole team
        else:
            layout.warnings.append(
                f"players who share a merged cell of {quoted(roles['score'].header)} are taken to "
                "have tied. If they were partners, add a column `team`."
            )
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
        if rank := next((c for c in hinted if RankCheck(columns, layout, c).refines(score)), None):
            roles["rank"] = rank
    if "rank" in roles:
        check = RankCheck(columns, layout, roles["rank"])
        layout.zero_is_last = check.is_zero_last()
        check.against_stated()
        if "rank" in roles:
            check.against_scores(score if "team" not in roles or "team_score" in roles else None)

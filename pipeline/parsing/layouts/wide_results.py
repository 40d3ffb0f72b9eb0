"""Where a row that holds a whole game gives its result: scores, places, or a stated winner."""

from ..questions import question
from ..quoting import quoted
from ..values.numbers import flags, ranks
from ..values.scorelines import scoreline
from .columns import Columns
from .layout import Column, Layout, Side
from .leads import (
    contrary_share,
    disagree,
    has_higher_first,
    score_lead,
    scoreline_lead,
    stated_lead,
)
from .next_results import add_next_result
from .occasion import columns_with_draws, status_column
from .outcomes import own_outcomes
from .stated_results import add_stated_result
from .vocabulary import ROLES, header_key, is_sure_score

_CHESS = {(1, 0), (0, 1), (0.5, 0.5)}


def add_result(columns: Columns, layout: Layout, owner: str | None) -> bool:
    """Give the layout its columns for the result, and say whether they are enough."""
    sides, roles = layout.sides, layout.roles
    _drop_world_rankings(columns, sides)
    if any(not side.score for side in sides):
        _drop_scores(layout)
    scored = all(side.score or all(member.score for member in side.members) for side in sides)
    if score := sides[0].score:
        layout.lower_is_better = "strokes" in score.header.lower() or columns.holds_durations(score)
    taken = [column for _, column in layout.assignments() if column != sides[0].won]
    results, winners, lines = (
        [column for column in columns.candidates(role) if column not in taken]
        for role in ("result", "winner", "scoreline")
    )
    if len(sides) == 2 and (line := columns.find("reversed_scoreline")):
        _drop_scores(layout)
        roles["scoreline"], layout.second_first, scored = line, True, True
    elif len(sides) == 2 and (not scored or _is_overruled(columns, layout, [*lines, *results])):
        scored = _add_scoreline(columns, layout, [*lines, *results]) or scored
    draw = columns.find("draw")
    if draw and not flags(draw.of(columns.table.sample)).wrong.any():
        roles["draw"] = draw
    if not (sides[0].place or sides[0].rank):
        candidates = [*winners, *results, *lines * (not scored)]
        add_stated_result(columns, layout, candidates, scored, owner)
    if layout.result or not _each_says_if_it_won(columns, sides):
        for side in sides:
            side.won = None
    if len(sides) == 2 or sides[0].place:
        _judge_scores(columns, layout)
    used = [column for _, column in layout.named_roles()]
    remarks = [c for c in (*results, *columns.named("method")) if c not in used]
    if sides[0].place and len(sides) == 2 and not scored:
        remarks += columns_with_draws(columns, layout)
    if status := status_column(columns, remarks):
        roles["status"] = status
    if len(sides) == 2 and not sides[0].rank:
        add_next_result(columns, layout)
    for side in sides if not (layout.result or layout.next_result) else ():
        side.code = None
    first = sides[0]
    return bool(scored or first.place or first.rank or first.won or layout.result)


def _drop_world_rankings(columns: Columns, sides: list[Side]) -> None:
    """A `rank` beside each name is often the player's standing, and no result of this game."""
    sample = columns.table.sample
    given = [ranks(side.rank.of(sample)).values for side in sides if side.rank]
    beyond = sum(places.is_between(len(sides) + 1, 1e6).sum() for places in given)
    if sides[0].rank and sides[0].rank not in columns.free and len(given) == len(sides):
        return
    has_other_result = len(sides) == 2 and (
        sides[0].score or columns.find("winner") or columns.find("result")
    )
    if has_other_result or len(given) < len(sides) or beyond > 0.05 * len(sides) * len(sample):
        for side in sides:
            side.rank = None


def _drop_scores(layout: Layout) -> None:
    layout.roles.pop("scoreline", None)
    for side in layout.sides:
        side.score = None


def _each_says_if_it_won(columns: Columns, sides: list[Side]) -> bool:
    """`home_win` may as well hold odds or a chance."""
    if not all(side.won for side in sides):
        return False
    words = [word for side in sides if side.won for word in columns.words(side.won)]
    known = own_outcomes(["w", "l"])
    return any(word in known for word in words) and not any(
        word not in known and word[0].isdigit() for word in words
    )


def _is_overruled(columns: Columns, layout: Layout, lines: list[Column]) -> bool:
    """Whether a scoreline beats the sides' own columns, which hold no numbers, or are headed
    `home_points` or the like and tell another story."""
    score, lead = layout.sides[0].score, score_lead(columns, layout)
    if not score or lead is None or score not in columns.free:
        return False
    if not lead.count():
        return any(scoreline_lead(columns, column).count() for column in lines)
    is_doubtful = not is_sure_score(score.header)
    return is_doubtful and any(disagree(lead, scoreline_lead(columns, c)) for c in lines)


def _add_scoreline(columns: Columns, layout: Layout, candidates: list[Column]) -> bool:
    for column in candidates:
        words = columns.words(column)
        read = [scores for word in words if (scores := scoreline(word))]
        is_score = header_key(column.header) in ROLES["scoreline"]
        # 1-0 alone says who won, and by no margin.
        chess = set(read) <= _CHESS and not is_score
        if layout.sides[0].label == "white":
            chess = set(read) <= {*_CHESS, (0, 0)}
        if (chess or len(read) < len(words) / 2) and (words or not is_score):
            continue
        first, second = (side.members[0].player for side in layout.sides)
        mapped = columns.is_mapped("scoreline") or columns.is_mapped("result")
        if second.position < first.position and layout.sides[0].home and not mapped:
            raise question(
                f"{quoted(second.header)} stands before {quoted(first.header)}, so either side's "
                f"score could come first in {quoted(column.header)}.",
                "",
                f"If the home side's does, pass --columns.scoreline {quoted(column.header)}. "
                "If not, pass --columns.reversed_scoreline.",
                [{"columns": {"reversed_scoreline": columns.spelled(column)}}],
            )
        if second.position < first.position and layout.sides[0].label == "white":
            layout.sides.reverse()  # with such scores it is no chess, where white's comes first
        _drop_scores(layout)
        layout.roles["scoreline"] = column
        return True
    return False


def _judge_scores(columns: Columns, layout: Layout) -> None:
    """Numbers beside a stated winner may be standings, or scores to be kept low."""
    lead = score_lead(columns, layout)
    stated = None if lead is None else stated_lead(columns, layout)
    if lead is None or stated is None:
        return
    if not lead.count() and (score := layout.sides[0].score) and columns.holds_text(score):
        _drop_scores(layout)  # as cricket's 150/3, which the stated winner makes needless
    elif not layout.sides[0].place and has_higher_first(columns, layout):
        layout.winner_first = disagree(lead, stated, least=1)
    elif disagree(lead, stated):
        if contrary_share(lead, stated) > 0.9 and "scoreline" not in layout.roles:
            layout.lower_is_better = True
        else:
            scores = layout.roles.get("scoreline") or layout.sides[0].score
            layout.warnings.append(
                f"the scores in {quoted(scores.header if scores else '')} contradict the stated "
                f"winner in {contrary_share(lead, stated):.0%} of the games, so the scores are "
                'left out. If the scores are right, pass --columns.winner "" --columns.result "".'
            )
            _drop_scores(layout)

"""Where a row that holds a whole game gives its result: scores, places, or a stated winner."""

from ...errors import InputError
from ..quoting import quoted
from ..values.numbers import flags, numbers
from ..values.text import keys
from .columns import Columns
from .layout import Column, Layout, Side
from .outcomes import DRAW, UNPLAYED, own_outcomes, scoreline, side_outcomes, squeezed
from .sides import drop_world_rankings
from .vocabulary import ROLES, header_key

_CHESS = {(1, 0), (0, 1), (0.5, 0.5)}


def add_result(columns: Columns, layout: Layout) -> bool:
    """Give the layout its columns for the result, and say whether they are enough."""
    sides, roles = layout.sides, layout.roles
    drop_world_rankings(columns, sides)
    if any(not side.score for side in sides):
        for side in sides:
            side.score = None
    scored = all(side.score or all(seat.score for seat in side.seats) for side in sides)
    layout.lower_is_better = bool(sides[0].score and "strokes" in sides[0].score.header.lower())
    taken = [column for _, column in layout.assignments()]
    results, winners, lines = (
        [column for column in columns.candidates(role) if column not in taken]
        for role in ("result", "winner", "scoreline")
    )
    if len(sides) == 2 and not scored:
        scored = _add_scoreline(columns, layout, [*lines, *results])
    draw = columns.find("draw")
    if draw and not flags(draw.of(columns.table.sample)).wrong.any():
        roles["draw"] = draw
    remarks = [c for c in (*columns.candidates("status"), *results) if c not in roles.values()]
    if sides[0].place:
        _judge_scores(columns, layout)
    elif not sides[0].rank:
        _add_stated_result(columns, layout, [*winners, *results, *lines * (not scored)], scored)
    if not all(side.won for side in sides) or "result" in roles or scored:
        for side in sides:
            side.won = None
    neutral_words = side_outcomes([], [])
    for column in remarks:
        if column != roles.get("result") and set(columns.words(column)) & set(neutral_words):
            roles.setdefault("status", column)
    for side in sides if "result" not in roles else ():
        side.code = None
    first = sides[0]
    return bool(scored or first.place or first.rank or first.won or "result" in roles)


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
        first, second = (side.seats[0].player for side in layout.sides)
        mapped = columns.is_mapped("scoreline") or columns.is_mapped("result")
        if second.position < first.position and layout.sides[0].home and not mapped:
            raise InputError(
                f"{quoted(second.header)} stands before {quoted(first.header)}, so either side's "
                f"score could come first in {quoted(column.header)}.",
                fix=f"If the home side's does, pass --columns.scoreline {quoted(column.header)}. "
                "If not, split it into two columns.",
            )
        layout.roles["scoreline"] = column
        return True
    return False


def _add_stated_result(
    columns: Columns, layout: Layout, candidates: list[Column], scored: bool
) -> None:
    sides = layout.sides
    labels = [side.label for side in sides]
    candidates = [column for column in candidates if column != layout.roles.get("scoreline")]
    if sides[0].won and len(sides) == 2 and not sides[1].won:
        candidates.append(sides[0].won)
    for column in candidates:
        words = columns.words(column)
        by_label = side_outcomes(labels, words)
        names_winner = column in columns.candidates("winner")
        own = own_outcomes(words) if len(sides) == 2 else {}
        if own and "0" in words and names_winner and labels[0] != "0" and set(words) <= {"0", "1"}:
            if scored:
                continue
            raise InputError(
                "0 and 1 could number the sides, or say whether the first side won.",
                f"column {quoted(column.header)}",
                f"If 1 means that the first side won, pass --columns.result "
                f"{quoted(column.header)}.",
            )
        decisive = {word for word in words if own.get(word) not in (None, DRAW, UNPLAYED)}
        if decisive and not names_winner and "2" not in words:
            if scored:
                continue
            by_label |= own
        optional = scored or column in columns.candidates("scoreline")
        if optional and not _mostly_understood(columns, column, sides, by_label):
            continue
        layout.roles["result"], layout.outcomes = column, by_label
        layout.names_winner = not _holds_labels(columns, column, sides, by_label)
        return


def _holds_labels(
    columns: Columns, result: Column, sides: list[Side], outcomes: dict[str, str]
) -> bool:
    """Whether `A` and `D` mean away and draw, although teams may have those names too."""
    if not all(word in outcomes for word in columns.words(result)):
        return False
    written = keys(columns.cells(result))
    unexplained = written.is_in([w for w in outcomes if outcomes[w] not in (DRAW, UNPLAYED)])
    for column in _naming(sides):
        unexplained &= keys(columns.cells(column)).ne_missing(written)
    return unexplained.any()


def _naming(sides: list[Side]) -> list[Column]:
    return [c for side in sides for c in (side.seats[0].player, side.team, side.code) if c]


def _mostly_understood(
    columns: Columns, result: Column, sides: list[Side], outcomes: dict[str, str]
) -> bool:
    """Beside scores, a result may be a margin, or name the winner in some other way."""
    if columns.is_mapped("result") or columns.is_mapped("winner"):
        return True
    known = {*outcomes, *(word for column in _naming(sides) for word in columns.words(column))}
    words = columns.words(result)
    return sum(word in known or squeezed(word) in known for word in words) > 0.6 * len(words)


def _judge_scores(columns: Columns, layout: Layout) -> None:
    """Points beside a winner and a loser may be ranking points, or scores to be kept low."""
    sides = layout.sides
    if not (sides[0].score and sides[1].score):
        return
    sample = columns.table.sample
    margins = numbers(sides[0].score.of(sample)).values - numbers(sides[1].score.of(sample)).values
    layout.lower_is_better |= (margins < 0).sum() > 0.9 * margins.count() > 3
    if min((margins < 0).sum(), (margins > 0).sum()) > 0.15 * margins.count() > 3:
        for side in sides:
            side.score = None

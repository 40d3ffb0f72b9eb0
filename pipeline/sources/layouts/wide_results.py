"""Where a row that holds a whole game gives its result: scores, places, or a stated winner."""

from ...errors import InputError
from ..quoting import quoted
from ..values.numbers import flags, ranks
from ..values.scorelines import scoreline
from ..values.text import keys
from .columns import Columns
from .layout import Column, Layout, Side
from .leads import contrary_share, disagree, score_lead, scoreline_lead, stated_lead, word_lead
from .occasion import status_column
from .outcomes import DRAW, FIRST, SECOND, UNPLAYED, meaning, own_outcomes, side_outcomes, subject
from .vocabulary import ROLES, header_key, is_sure_score

_CHESS = {(1, 0), (0, 1), (0.5, 0.5)}
_TURNED = {FIRST: SECOND, SECOND: FIRST}


def add_result(columns: Columns, layout: Layout) -> bool:
    """Give the layout its columns for the result, and say whether they are enough."""
    sides, roles = layout.sides, layout.roles
    _drop_world_rankings(columns, sides)
    if any(not side.score for side in sides):
        _drop_scores(layout)
    scored = all(side.score or all(seat.score for seat in side.seats) for side in sides)
    layout.lower_is_better = bool(sides[0].score and "strokes" in sides[0].score.header.lower())
    taken = [column for _, column in layout.assignments() if column != sides[0].won]
    results, winners, lines = (
        [column for column in columns.candidates(role) if column not in taken]
        for role in ("result", "winner", "scoreline")
    )
    if len(sides) == 2 and (not scored or _is_overruled(columns, layout, [*lines, *results])):
        scored = _add_scoreline(columns, layout, [*lines, *results]) or scored
    draw = columns.find("draw")
    if draw and not flags(draw.of(columns.table.sample)).wrong.any():
        roles["draw"] = draw
    if not (sides[0].place or sides[0].rank):
        _add_stated_result(columns, layout, [*winners, *results, *lines * (not scored)], scored)
    if "result" in roles or not all(side.won and _says_who_won(columns, sides) for side in sides):
        for side in sides:
            side.won = None
    if len(sides) == 2 or sides[0].place:
        _judge_scores(columns, layout)
    if status := status_column(columns, [c for c in results if c not in roles.values()]):
        roles["status"] = status
    for side in sides if "result" not in roles else ():
        side.code = None
    first = sides[0]
    return bool(scored or first.place or first.rank or first.won or "result" in roles)


def _drop_world_rankings(columns: Columns, sides: list[Side]) -> None:
    """A `rank` beside each name is often the player's standing, and no result of this game."""
    sample = columns.table.sample
    given = [ranks(side.rank.of(sample)).values for side in sides if side.rank]
    beyond = sum(places.is_between(len(sides) + 1, 1e6).sum() for places in given)
    has_other_result = len(sides) == 2 and (sides[0].score or columns.find("winner"))
    if has_other_result or len(given) < len(sides) or beyond > 0.05 * len(sides) * len(sample):
        for side in sides:
            side.rank = None


def _drop_scores(layout: Layout) -> None:
    layout.roles.pop("scoreline", None)
    for side in layout.sides:
        side.score = None


def _says_who_won(columns: Columns, sides: list[Side]) -> bool:
    """`home_win` may as well hold odds or a chance."""
    words = [word for side in sides if side.won for word in columns.words(side.won)]
    known = own_outcomes(["w", "l"])
    return any(word in known for word in words) and not any(
        word not in known and word[0].isdigit() for word in words
    )


def _is_overruled(columns: Columns, layout: Layout, lines: list[Column]) -> bool:
    """Whether `home_points` and the like tell another story than a scoreline does."""
    score, lead = layout.sides[0].score, score_lead(columns, layout)
    if not score or lead is None or is_sure_score(score.header) or score not in columns.free:
        return False
    return any(disagree(lead, scoreline_lead(columns, column)) for column in lines)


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
        _drop_scores(layout)
        layout.roles["scoreline"] = column
        return True
    return False


def _add_stated_result(
    columns: Columns, layout: Layout, candidates: list[Column], scored: bool
) -> None:
    sides = layout.sides
    labels = [side.label for side in sides]
    own_columns = [side.won for side in sides if side.won]
    for column in candidates + own_columns * (len(sides) == 2 and len(own_columns) == 1):
        words = columns.words(column)
        if column == layout.roles.get("scoreline") and not _has_letters(words):
            continue
        by_label = side_outcomes(labels, words)
        if column == sides[1].won and not own_outcomes(words):
            continue
        names_winner = column in columns.candidates("winner")
        own = own_outcomes(words) if len(sides) == 2 else {}
        if column == sides[1].won:
            own = {word: _TURNED.get(outcome, outcome) for word, outcome in own.items()}
        if own and "0" in words and names_winner and labels[0] != "0" and set(words) <= {"0", "1"}:
            if scored:
                continue
            raise InputError(
                "0 and 1 could number the sides, or say whether the first side won.",
                f"column {quoted(column.header)}",
                f"If 1 means that the first side won, pass --columns.result "
                f"{quoted(column.header)}.",
            )
        decisive = {word for word in words if meaning(word, own) not in (None, DRAW, UNPLAYED)}
        if decisive and not names_winner and "2" not in words:
            if scored and not _adds_to_scores(columns, layout, column, own):
                continue
            by_label |= own
        optional = scored or column in columns.candidates("scoreline")
        if optional and not _mostly_understood(columns, column, sides, by_label):
            continue
        layout.roles["result"], layout.outcomes = column, by_label
        layout.names_winner = not _holds_labels(columns, column, sides, by_label)
        return


def _has_letters(scorelines: list[str]) -> bool:
    """As `W 3-1` and `L 3-1` have."""
    return bool(scorelines) and all(word[0].isalpha() for word in scorelines)


def _adds_to_scores(columns: Columns, layout: Layout, result: Column, own: dict[str, str]) -> bool:
    """Whether a column of wins and losses is about the first side, and knows more than scores."""
    lead = score_lead(columns, layout)
    if lead is None:
        return False
    stated = word_lead(columns, result, own)
    is_flag = columns.holds_flags(result)  # whose "false" may be a draw
    if not disagree(lead, stated, least=4 if is_flag else 1):
        return not is_flag
    # Beside `home` and `away`, a bare `result` may be that of the club that keeps the list.
    return (
        layout.sides[0].label == ""
        or result in (side.won for side in layout.sides)
        or result not in columns.free
    )


def _holds_labels(
    columns: Columns, result: Column, sides: list[Side], outcomes: dict[str, str]
) -> bool:
    """Whether `A` and `D` mean away and draw, although teams may have those names too."""
    if not all(word in outcomes for word in columns.words(result)):
        return False
    written = keys(columns.cells(result))
    unexplained = written.is_in([w for w in outcomes if outcomes[w] not in (DRAW, UNPLAYED)])
    for column in (column for side in sides for column in side.naming):
        unexplained &= keys(columns.cells(column)).ne_missing(written)
    return unexplained.any()


def _mostly_understood(
    columns: Columns, result: Column, sides: list[Side], outcomes: dict[str, str]
) -> bool:
    """Beside scores, a result may be a margin, or name the winner in some other way."""
    if columns.is_mapped("result") or columns.is_mapped("winner"):
        return True
    named = {word for side in sides for column in side.naming for word in columns.words(column)}
    words = columns.words(result)
    understood = [w for w in words if meaning(w, outcomes) or {w, subject(w)} & named]
    return len(understood) > 0.6 * len(words)


def _judge_scores(columns: Columns, layout: Layout) -> None:
    """Numbers beside a stated winner may be standings, or scores to be kept low."""
    lead = score_lead(columns, layout)
    stated = None if lead is None else stated_lead(columns, layout)
    if lead is None or stated is None:
        return
    if not lead.count() and (score := layout.sides[0].score) and columns.holds_text(score):
        _drop_scores(layout)  # as cricket's 150/3, which the stated winner makes needless
    elif "scoreline" in layout.roles and not layout.sides[0].place and not (lead < 0).any():
        layout.winner_first = disagree(lead, stated, least=1)
    elif disagree(lead, stated):
        if contrary_share(lead, stated) > 0.9 and "scoreline" not in layout.roles:
            layout.lower_is_better = True
        else:
            _drop_scores(layout)

"""A column that says who won a game that is in one row: by name, by label, or as a win or loss."""

from ...errors import InputError
from ..quoting import quoted
from ..values.text import keys
from .columns import Columns
from .layout import Column, Layout, Side, Turned
from .leads import disagree, has_higher_first, score_lead, word_lead
from .outcomes import (
    DRAW,
    FIRST,
    SECOND,
    UNPLAYED,
    are_wins_and_losses,
    meaning,
    own_outcomes,
    side_outcomes,
    subject,
)

_OPPOSITE = {FIRST: SECOND, SECOND: FIRST}
_COLOURS = ("color", "colour", "mycolor", "playercolor", "side", "pieces")
_BLACK = ("black", "b")


def add_stated_result(
    columns: Columns, layout: Layout, candidates: list[Column], scored: bool
) -> None:
    """Give the layout the first of these columns that says who won, if any does."""
    sides = layout.sides
    own_columns = [side.won for side in sides if side.won]
    for column in candidates + own_columns * (len(sides) == 2 and len(own_columns) == 1):
        outcomes = _outcomes(columns, layout, column, scored)
        if outcomes is None:
            continue
        optional = scored or column in columns.candidates("scoreline")
        if optional and not _mostly_understood(columns, column, sides, outcomes):
            continue
        layout.roles["result"], layout.outcomes = column, outcomes
        layout.names_winner = not _holds_labels(columns, column, sides, outcomes)
        if len(sides) == 2 and (not scored or has_higher_first(columns, layout)):
            layout.turned = _turned(columns, sides, column)
        return


def _outcomes(
    columns: Columns, layout: Layout, column: Column, scored: bool
) -> dict[str, str] | None:
    """What the column's words mean, or None if it is not to be used."""
    sides, words = layout.sides, columns.words(column)
    if column == layout.roles.get("scoreline") and not _has_letters(words):
        return None
    by_label = side_outcomes([side.label for side in sides], words)
    own = own_outcomes(words) if len(sides) == 2 else {}
    if column == sides[1].won:
        if not own:
            return None
        own = {word: _OPPOSITE.get(outcome, outcome) for word, outcome in own.items()}
    if column in columns.candidates("winner"):
        if not (own and "0" in words and sides[0].label != "0" and set(words) <= {"0", "1"}):
            return by_label
        if scored:
            return None
        raise InputError(
            "0 and 1 could number the sides, or say whether the first side won.",
            f"column {quoted(column.header)}",
            f"If 1 means that the first side won, pass --columns.result {quoted(column.header)}.",
        )
    if "2" in words or not any(meaning(word, own) in (FIRST, SECOND) for word in words):
        return by_label
    return by_label | own if not scored or _adds_to_scores(columns, layout, column, own) else None


def _turned(columns: Columns, sides: list[Side], result: Column) -> Turned | None:
    """In one player's own list, `W` is that player's win, and `1-0` is white's."""
    words = columns.words(result)
    if sides[0].label == "":
        colours = [c for c in columns.named(*_COLOURS) if set(columns.words(c)) & set(_BLACK)]
        is_chess = colours and {"1-0", "0-1"} & set(words)
        return Turned(colours[0], _BLACK, "1-0 is a win for white") if is_chess else None
    if not are_wins_and_losses(words) or result in (side.won for side in sides):
        return None
    one, other = (keys(columns.cells(side.members[0].player)) for side in sides)
    owners = [
        name for name in (one[0], other[0]) if name and ((one == name) | (other == name)).all()
    ]
    if len(owners) != 1 or not (other == owners[0]).any() or len(one) < 4:
        return None
    if result not in columns.free:
        return None
    if sides[0].label not in ("home", "white"):
        raise InputError(
            f"its wins could be the first side's, or those of {quoted(owners[0])}, who is in "
            "every game.",
            f"column {quoted(result.header)}",
            f"If they are the first side's, pass --columns.result {quoted(result.header)}. "
            "If not, add a column `winner`.",
        )
    remark = f"wins and losses are those of {quoted(owners[0])}"
    return Turned(sides[1].members[0].player, (owners[0],), remark)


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
    if has_higher_first(columns, layout):
        return True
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

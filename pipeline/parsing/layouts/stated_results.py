"""A column that says who won a game that is in one row: by name, by label, or as a win or loss."""

from ..questions import question
from ..quoting import quoted
from ..values.text import keys
from .columns import Columns
from .layout import Column, Layout, Side, Stated
from .leads import disagree, has_higher_first, score_lead, word_lead
from .outcomes import (
    DRAW,
    FIRST,
    OPPOSITE,
    SECOND,
    UNPLAYED,
    meaning,
    own_outcomes,
    side_outcomes,
    subject,
)
from .own_lists import find_turned
from .vocabulary import ROLES


def add_stated_result(
    columns: Columns, layout: Layout, candidates: list[Column], scored: bool, owner: str | None
) -> None:
    """Give the layout the first of these columns that says who won, if any does."""
    sides = layout.sides
    if (loser := columns.find("losing_side")) and len(sides) == 2:
        layout.result = Stated(loser, label_outcomes(columns, layout, loser), of_loser=True)
        return
    own_columns = [side.won for side in sides if side.won]
    for column in candidates + own_columns * (len(sides) == 2 and len(own_columns) == 1):
        outcomes = _outcomes(columns, layout, column, scored)
        if outcomes is None:
            continue
        optional = scored or column in columns.candidates("scoreline")
        if optional and not _mostly_understood(columns, column, sides, outcomes):
            continue
        names_side = not _holds_labels(columns, column, sides, outcomes)
        layout.result = Stated(column, outcomes, names_side)
        if len(sides) == 2 and (not scored or has_higher_first(columns, layout)):
            layout.turned = find_turned(columns, sides, column, owner)
        return


def label_outcomes(columns: Columns, layout: Layout, column: Column) -> dict[str, str]:
    """Say what a column's words mean, if they name the winning side by its label or header."""
    headers = [[member.player.header for member in side.members] for side in layout.sides]
    return side_outcomes([side.label for side in layout.sides], columns.words(column), headers)


def _outcomes(
    columns: Columns, layout: Layout, column: Column, scored: bool
) -> dict[str, str] | None:
    """What the column's words mean, or None if it is not to be used."""
    sides, words = layout.sides, columns.words(column)
    if column == layout.roles.get("scoreline") and not _has_letters(words):
        return None
    by_label = label_outcomes(columns, layout, column)
    own = own_outcomes(words) if len(sides) == 2 else {}
    if column == sides[1].won:
        if not own:
            return None
        own = {word: OPPOSITE.get(outcome, outcome) for word, outcome in own.items()}
    if column in columns.candidates("winner"):
        if not (own and "0" in words and sides[0].label != "0" and set(words) <= {"0", "1"}):
            return by_label
        if scored:
            return None
        raise question(
            "0 and 1 could number the sides, or say whether the first side won.",
            f"column {quoted(column.header)}",
            f"If 1 means that the first side won, pass --columns.result {quoted(column.header)}. "
            "If it means the second, number the sides: --columns.player0 A --columns.player1 B.",
            [{"columns": {"result": columns.spelled(column)}}],
        )
    if (
        set(words) == {"0", "1", "2"}
        and column in columns.named(*ROLES["scoreline"])
        and not scored
    ):
        raise question(
            "0, 1 and 2 could be the first side's points, or the number of the side that won.",
            f"column {quoted(column.header)}",
            f"If they number the sides, pass --columns.result {quoted(column.header)}.",
            [{"outcomes": {"win": "2", "draw": "1", "loss": "0"}}],
        )
    if "2" in words or not any(meaning(word, own) in (FIRST, SECOND) for word in words):
        return by_label
    return by_label | own if not scored or _adds_to_scores(columns, layout, column, own) else None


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

"""One player's own list of games, whose results are not always told from the first side."""

from ..questions import question
from ..quoting import quoted
from ..values.text import keys, keyword
from .columns import Columns
from .layout import Column, Side, Turned
from .outcomes import (
    are_wins_and_losses,
    own_outcomes,
)

_BLACK = ("black", "b")


_COLOURS = {"white", "w", *_BLACK}


def find_turned(
    columns: Columns, sides: list[Side], result: Column, owner: str | None
) -> Turned | None:
    """In one player's own list, `W` is that player's win, and `1-0` is white's."""
    words = columns.words(result)
    if sides[0].label == "":
        colours = colour_columns(columns) if {"1-0", "0-1"} & set(words) else []
        return Turned(colours[0], _BLACK, "1-0 is a win for white") if colours else None
    if owner and own_outcomes(words):
        return _own_list(sides, keyword(owner))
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
        raise question(
            f"its wins could be the first side's, or those of {quoted(owners[0])}, who is in "
            "every game.",
            f"column {quoted(result.header)}",
            f"If they are the first side's, pass --columns.result {quoted(result.header)}. "
            "If not, pass --owner with that name.",
            [{"owner": owners[0]}],
        )
    return _own_list(sides, owners[0])


def _own_list(sides: list[Side], owner: str) -> Turned:
    remark = f"wins and losses are those of {quoted(owner)}"
    return Turned(sides[1].members[0].player, (owner,), remark)


def colour_columns(columns: Columns) -> list[Column]:
    """Find the columns that say whether somebody had white or black."""
    words = {column: set(columns.words(column)) for column in columns.text_columns()}
    return [column for column in words if words[column] <= _COLOURS and words[column] & set(_BLACK)]

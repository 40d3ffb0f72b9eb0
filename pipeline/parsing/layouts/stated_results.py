"""A column that says who won a game that is in one row: by name, by label, or as a win or loss."""

import polars as pl

from ..questions import question
from ..quoting import quoted
from ..values.numbers import flags, numbers
from ..values.scorelines import scorelines
from ..values.text import as_keywords, keys, keyword
from .columns import Columns
from .layout import Column, Layout, Side, Stated, Turned
from .leads import column_lead, disagree, has_higher_first, score_lead, stated_lead, word_lead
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
from .vocabulary import ROLES, hints, plain_words

_OPPOSITE = {FIRST: SECOND, SECOND: FIRST}
_BLACK = ("black", "b")
_COLOURS = {"white", "w", *_BLACK}


def add_stated_result(
    columns: Columns, layout: Layout, candidates: list[Column], scored: bool, owner: str | None
) -> None:
    """Give the layout the first of these columns that says who won, if any does."""
    sides = layout.sides
    if (loser := columns.find("losing_side")) and len(sides) == 2:
        layout.result = Stated(loser, _by_label(columns, layout, loser), of_loser=True)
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
            layout.turned = _turned(columns, sides, column, owner)
        return


def add_next_result(columns: Columns, layout: Layout) -> None:
    """Check the result against any other column that gives one, and let that fill its gaps.

    The other column may have any header, so it is used only if it is seen to agree.
    """
    if column := columns.find("next_result"):
        layout.next_result = _as_stated(columns, layout, column)
        return
    stated, scored = stated_lead(columns, layout), score_lead(columns, layout)
    lead = scored if stated is None else stated
    if lead is None or layout.sides[0].place or columns.is_refused("next_result"):
        return
    silent = lead.is_null() if stated is not None else _without_scores(columns, layout)
    silent &= _without_scores(columns, layout)
    if layout.result and silent.any() and (draw := _draw_flag(columns, silent)):
        layout.roles.setdefault("draw", draw)
    rivals = [*columns.candidates("winner"), *columns.candidates("result")]
    # Beside a stated winner, a column of scores may have a draw in words.
    used = [c for role, c in layout.assignments() if role != "scoreline" or stated is None]
    searched = columns.text_columns() if silent.any() else []
    for column in (column for column in dict.fromkeys([*rivals, *searched]) if column not in used):
        if not (other := _as_stated(columns, layout, column)).outcomes:
            continue
        said = column_lead(columns, layout, other)
        both = ~silent & said.is_not_null() & lead.is_not_null()
        differing = int((said.sign() != lead.sign()).filter(both).sum())
        if layout.result and column in rivals and disagree(lead, said):
            _ask_which(columns, layout.result.column, other)
        gives = said.filter(silent).drop_nulls()
        # Where only draws are marked, there is nothing to agree on.
        is_borne_out = both.any() or (stated is not None and (gives == 0).all())
        adds = len(gives) > 0 and (stated is not None or (gives != 0).any())
        if adds and is_borne_out and differing <= 0.05 * int(both.sum()) and not layout.next_result:
            layout.next_result = other


def _draw_flag(columns: Columns, silent: pl.Series) -> Column | None:
    """Find a flag whose header speaks of draws, and that is true only where no winner is named."""
    for column in (column for column in columns.free if "draw" in hints(column.header)):
        marked, wrong = flags(column.of(columns.table.sample))
        if marked.any() and not (wrong | (marked & ~silent)).any():
            return column
    return None


def _without_scores(columns: Columns, layout: Layout) -> pl.Series:
    """Where the scores are blank or all zero."""
    sample = columns.table.sample
    if line := layout.roles.get("scoreline"):
        scores = list(scorelines(as_keywords(columns.cells(line))))
    else:
        scores = [numbers(side.score.of(sample)).values for side in layout.sides if side.score]
    blank = pl.repeat(True, len(sample), eager=True)
    for score in scores:
        blank &= score.fill_null(0) == 0
    return blank


def _as_stated(columns: Columns, layout: Layout, column: Column) -> Stated:
    """Read any column as a result. It has no outcomes if none of its words could be one."""
    words = columns.words(column)
    outcomes = _by_label(columns, layout, column)
    if are_wins_and_losses(words) and "2" not in words:
        own = own_outcomes(words)
        is_second = layout.sides[1].label in plain_words(column.header)
        outcomes |= {w: _OPPOSITE.get(o, o) if is_second else o for w, o in own.items()}
    named = {word for side in layout.sides for c in side.naming for word in columns.words(c)}
    telling = any(word in named or meaning(word, outcomes) for word in words[:200])
    return Stated(column, outcomes if telling or column not in columns.free else {})


def _ask_which(columns: Columns, used: Column, other: Stated) -> None:
    """Two columns each name a winner. A bare W or L may be anybody's, so it is let be."""
    if used in columns.free and not are_wins_and_losses(columns.words(other.column)):
        one, two = quoted(used.header), quoted(other.column.header)
        raise question(
            f"{one} and {two} disagree on who won.",
            "",
            'Pass --columns.result with the one that is right, or --columns.next_result "".',
            [
                {"columns": {"winner": "", "result": columns.spelled(column)}}
                for column in (used, other.column)
            ],
        )


def _by_label(columns: Columns, layout: Layout, column: Column) -> dict[str, str]:
    headers = [[member.player.header for member in side.members] for side in layout.sides]
    return side_outcomes([side.label for side in layout.sides], columns.words(column), headers)


def _outcomes(
    columns: Columns, layout: Layout, column: Column, scored: bool
) -> dict[str, str] | None:
    """What the column's words mean, or None if it is not to be used."""
    sides, words = layout.sides, columns.words(column)
    if column == layout.roles.get("scoreline") and not _has_letters(words):
        return None
    by_label = _by_label(columns, layout, column)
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


def _turned(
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

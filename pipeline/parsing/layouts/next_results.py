"""A second column that says who won, which checks the first and fills its gaps."""

import polars as pl

from ..questions import question
from ..quoting import quoted
from ..values.numbers import flags, numbers
from ..values.scorelines import scorelines
from ..values.text import as_keywords
from .columns import Columns
from .layout import Column, Layout, Stated
from .leads import column_lead, disagree, score_lead, stated_lead
from .outcomes import (
    OPPOSITE,
    are_wins_and_losses,
    meaning,
    own_outcomes,
)
from .stated_results import label_outcomes
from .vocabulary import hints, plain_words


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
    outcomes = label_outcomes(columns, layout, column)
    if are_wins_and_losses(words) and "2" not in words:
        own = own_outcomes(words)
        is_second = layout.sides[1].label in plain_words(column.header)
        outcomes |= {w: OPPOSITE.get(o, o) if is_second else o for w, o in own.items()}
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

"""Recognises which column holds what, from the headers, the settings and the first rows."""

from collections.abc import Callable, Iterator
from functools import partial

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..quoting import listed
from ..table import Table
from .cell_lists import unlisted
from .columns import Columns, UnrecognisedError, unrecognised
from .derived import with_derived_columns
from .layout import Layout
from .long import is_plainly_long, long_layout
from .rewritten import with_plain_teams, with_stated_outcomes
from .score_sheet import score_sheet
from .wide import wide_layout


def views(table: Table, options: ReadOptions) -> Iterator[Table]:
    """Offer a table as it is, with the lists in its cells opened, and with derived columns."""
    if len(table.headers) > limits.COLUMNS:
        raise InputError(f"there are more columns than the limit of {limits.COLUMNS:,}.")
    table = with_plain_teams(with_stated_outcomes(table, options))
    yield table
    if opened := unlisted(table, options):
        yield opened
    if derived := with_derived_columns(table, options):
        yield derived


def recognise(table: Table, options: ReadOptions) -> Layout:
    """Find the table's layout. Raises `UnrecognisedError` if it has none that is known."""
    if not table.headers:
        raise unrecognised("its records have no fields.", "", nearness=0)
    columns = Columns(table, options.columns)
    layout = _first_layout(columns, options)
    separator = options.lineup_separator
    if separator and (layout.sides or not table.nested):
        layout.separator = None if separator == "none" else separator
    layout.doubled = options.listed_twice and bool(layout.sides)
    layout.lower_is_better |= options.lower_is_better
    columns.check_all_used([column for _, column in layout.assignments()])
    return layout


def _first_layout(columns: Columns, options: ReadOptions) -> Layout:
    sheet, wide = (partial(kind, options=options) for kind in (score_sheet, wide_layout))

    kinds: list[Callable[[Columns], Layout | None]] = [wide, long_layout, sheet]
    if options.score_sheet:
        kinds = [sheet]
    elif is_plainly_long(columns):
        kinds = [long_layout, wide]
    failures = []
    for kind in kinds:
        try:
            if layout := kind(columns):
                return layout
        except UnrecognisedError as error:
            failures.append(error)
    if failures:
        raise failures[0]
    raise unrecognised(
        f"no layout of games was recognised. The columns are {listed(columns.table.headers)}.",
        "Say which holds what, as in --columns.player1 2 --columns.score1 3, with --header 0 "
        "if there is no header, or pass --score-sheet if the headers are players' names.",
        nearness=0,
    )

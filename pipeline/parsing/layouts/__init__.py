"""Recognises which column holds what, from the headers and the first rows."""

from collections.abc import Callable, Iterable, Iterator

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..quoting import listed, quoted
from ..table import Table
from ..values.text import is_value
from .cell_lists import unlisted
from .columns import Columns, UnrecognisedError, unrecognised
from .derived import with_derived_columns
from .layout import Layout
from .long import is_plainly_long, long_layout
from .score_sheet import score_sheet
from .wide import wide_layout


def choose_table(tables: Iterable[Table], options: ReadOptions) -> tuple[Table, Layout]:
    """The first view of a source that has a known layout."""
    nearest: UnrecognisedError | None = None
    for table in _views(tables, options):
        try:
            return table, recognise(table, options)
        except UnrecognisedError as error:
            if nearest is None or error.nearness > nearest.nearness:
                nearest = error
    if nearest is None:
        raise InputError("it is empty.")
    raise InputError(nearest.cause, nearest.place, nearest.fix)


def _views(tables: Iterable[Table], options: ReadOptions) -> Iterator[Table]:
    for table in filter(lambda table: table.headers or table.sample.height, tables):
        yield table
        if opened := unlisted(table, options.lineup_separator):
            yield opened
        if derived := with_derived_columns(table):
            yield derived


def recognise(table: Table, options: ReadOptions) -> Layout:
    """The table's layout. Raises `UnrecognisedError` if it has none that is known."""
    if not table.headers:
        raise unrecognised("its records have no fields.", "", nearness=0)
    if len(table.headers) > limits.COLUMNS:
        raise InputError(f"there are more columns than the limit of {limits.COLUMNS:,}.")
    columns = Columns(table, options.columns)
    layout = _first_layout(columns, options)
    if options.lineup_separator:
        layout.separator = None if options.lineup_separator == "none" else options.lineup_separator
    layout.lower_is_better |= options.lower_is_better
    columns.check_all_used([column for _, column in layout.assignments()])
    return layout


def _first_layout(columns: Columns, options: ReadOptions) -> Layout:
    def sheet(columns: Columns) -> Layout | None:
        return score_sheet(columns, options)

    kinds: list[Callable[[Columns], Layout | None]] = [wide_layout, long_layout, sheet]
    if options.score_sheet:
        kinds = [sheet]
    elif is_plainly_long(columns):
        kinds = [long_layout, wide_layout]
    failures = []
    for kind in kinds:
        try:
            if layout := kind(columns):
                return layout
        except UnrecognisedError as error:
            failures.append(error)
    if failures:
        raise failures[0]
    if opponent := columns.named("opponent", "opp", "opposition"):
        raise unrecognised(
            f"no column says who played against {quoted(opponent[0].header)}. "
            f"The columns are {listed(columns.table.headers)}.",
            "Name it with --columns.player COLUMN, or add a column `player` with that name.",
            nearness=1,
        )
    if any(is_value(header) for header in columns.table.headers):
        raise unrecognised(
            f"the first row looks like a game, not a header: {listed(columns.table.headers)}.",
            "Add a header such as date,home,away,home_score,away_score, or give the columns by "
            "number, as in --columns.home 2 --columns.away 3 --columns.home_score 4 "
            "--columns.away_score 5.",
            nearness=0,
        )
    raise unrecognised(
        f"no layout of games was recognised. The columns are {listed(columns.table.headers)}.",
        "Say which holds what, as in --columns.home Host --columns.home_score 3, with --header 0 "
        "if there is no header, or pass --score-sheet if the headers are players' names.",
        nearness=0,
    )

"""The columns that say when a game was played and what kind it was, in any layout."""

import re
from collections.abc import Sequence

from ..values.dates import DateForm, instants
from ..values.numbers import numbers
from ..values.text import as_text, names
from .columns import Columns
from .layout import Column, Layout
from .outcomes import DRAWS, NOT_PLAYED
from .vocabulary import header_key, hints

# These headers are as often a weekday, a duration or a flag, so their values have to agree.
_DOUBTFUL = {"day", "time", "played", "when", "data", "ts", "starttime", "endtime", "kickoff"}
_DOUBTFUL |= {"kickofftime", "gameday", "created"}
_OVER = {"final", "finished", "complete", "completed", "played", "post"}


def occasion_roles(columns: Columns) -> dict[str, Column]:
    """The columns of the date, time, mode, variant and pool, and of whether it is over."""
    roles = {role: found for role in ("mode", "variant", "pool") if (found := columns.find(role))}
    finished = columns.find("finished")
    if finished and (columns.is_mapped("finished") or columns.holds_flags(finished)):
        roles["finished"] = finished
    if columns.is_refused("played_at"):
        return roles
    if date := _date(columns):
        roles["played_at"] = date
    elif (year := columns.find("year")) and columns.is_numeric(year):
        parts = {part: found for part in ("month", "day") if (found := columns.find(part))}
        roles |= {"played_at": year, **parts} if "month" in parts else {"played_at": year}
    else:
        return roles
    for clock in columns.candidates("time"):
        if clock != date and (columns.is_mapped("time") or _holds_clocks(columns, clock)):
            return roles | {"time": clock}
    return roles


def status_column(columns: Columns, others: Sequence[Column] = ()) -> Column | None:
    """The column that says if a game was put off. Of `others`, one that is seen to say so."""
    # A `state` is as often a place, where NC is no "no contest".
    states = [column for column in columns.named("state") if _OVER & set(columns.words(column))]
    sure = columns.candidates("status") + states * (not columns.is_refused("status"))
    telling = [c for c in (*sure, *others) if {*NOT_PLAYED, *DRAWS} & set(columns.words(c))]
    return next(iter(telling + sure), None)


def _date(columns: Columns) -> Column | None:
    if columns.is_mapped("played_at"):
        return columns.find("played_at")
    dated = []
    for column in columns.candidates("played_at"):
        if header_key(column.header) in _DOUBTFUL:
            if _holds_dates(columns, column):
                return column
        elif columns.is_filled(column):
            return column
        else:
            dated.append(column)  # empty at the top, but it may not be further down
    # Under a header that is not known, only text that is plainly a date counts as one.
    dated += [
        column
        for column in columns.free
        if not any(word in header_key(column.header) for word in ("birth", "born", "dob"))
        and is_written_date(columns, column)
    ]
    dated += [column for column in columns.free[:200] if is_unix_time(columns, column)]
    return dated[0] if dated else None


def is_unix_time(columns: Columns, column: Column) -> bool:
    """Whether a column under any header counts seconds, or parts of them, since 1970.

    An id may be as large, so the header has to speak of time, or the numbers run in order.
    """
    cells = column.of(columns.table.sample).head(500).drop_nulls()
    if cells.is_empty() or not re.fullmatch(
        r"1\d{9}(\d{3}){0,2}(\.\d+)?", as_text(cells.head(1))[0] or ""
    ):
        return False
    times = numbers(cells).values.drop_nulls()
    seconds = times / (1e6 if times[0] > 1e15 else 1e3 if times[0] > 1e12 else 1)
    if not seconds.is_between(1e9, 2.2e9).all() or hints(column.header) & {"id", "player", "game"}:
        return False
    steps = [step for step in seconds.diff().to_list() if step]
    rising = sum(step > 0 for step in steps)
    in_order = len(steps) > 1 and max(rising, len(steps) - rising) >= 0.95 * len(steps)
    is_headed = re.search(r"time|stamp|date|epoch|unix|^ts|ts$|at$", header_key(column.header))
    return bool(is_headed or (in_order and abs(sum(steps)) > 600) or (seconds % 1 > 0).all())


def is_written_date(columns: Columns, column: Column) -> bool:
    """Whether a column under any header holds text that is plainly a date."""
    first = names(column.of(columns.table.sample).drop_nulls().head(20)).drop_nulls()
    shaped = first.str.contains(r"^\d{1,4}[-/. ]+\w{1,9}[-/., ]+\d{2,4}(\b|T)|^\w+ \d+, \d{4}")
    return shaped.sum() > len(first) / 2 and _holds_dates(columns, column)


def _holds_dates(columns: Columns, column: Column) -> bool:
    cells = column.of(columns.table.sample).drop_nulls().head(50)
    if cells.is_empty() or (columns.is_numeric(column) and len(columns.words(column)[0]) < 8):
        return False
    forms = (DateForm("day-first"), DateForm("month-first"))
    return any(instants(cells, form).values.count() > len(cells) / 2 for form in forms)


def _holds_clocks(columns: Columns, column: Column) -> bool:
    first = columns.cells(column).drop_nulls().head(50)
    return first.str.contains(r"(?i)\d[:h]\d\d|\d ?[ap]\.?m").sum() > len(first) / 2


def columns_with_draws(columns: Columns, layout: Layout) -> list[Column]:
    """Find the columns with no role that call some game a draw, in a whole word."""
    used = [column for _, column in layout.assignments()]
    words = {word for word in DRAWS if word.isalpha() and len(word) > 1} - {"both", "agreed"}
    return [c for c in columns.text_columns() if c not in used and words & set(columns.words(c))]

"""Which side is at home, where a row holds a whole game and the sides' headers do not say."""

import polars as pl

from ..values.text import keys
from .columns import Columns
from .layout import Column, Layout, Venue
from .vocabulary import header_words, hints, plain_words, spellings

AT_HOME = ("h", *spellings("home"))
NOT_AT_HOME = ("a", "@", "v", "neutral", "auswärts", "extérieur", *spellings("away"))
NEUTRAL = ("n", "neutral")
_PLACES = {*AT_HOME, *NOT_AT_HOME, *NEUTRAL}


def add_venue(columns: Columns, layout: Layout) -> None:
    """Give the layout the column that says where the game was played, if there is one."""
    first, second = layout.sides[:2]
    if len(layout.sides) != 2:
        return
    if first.label and not first.place and (neutral := _neutral(columns)):
        layout.roles["neutral"] = neutral
        first.home = first.home or not second.home
    elif not (first.home or second.home or columns.is_refused("venue")):
        layout.venue = _stated_venue(columns, layout) or _venue_by_values(columns, layout)
        if layout.venue and (neutral := columns.find("neutral")) and layout.venue.by_name:
            layout.roles["neutral"] = neutral


def _neutral(columns: Columns) -> Column | None:
    venues = [
        column
        for column in columns.candidates("venue")
        if set(columns.words(column)) == {"home", "neutral"} and column in columns.free
    ]
    return columns.find("neutral") or next(iter(venues), None)


def _stated_venue(columns: Columns, layout: Layout) -> Venue | None:
    for role in ("venue", "home", "opponent_venue"):
        column = columns.find(role)
        is_own_list = role == "home" and not layout.sides[0].label
        if column and (columns.is_mapped(role) or is_own_list):
            return _venue(columns, layout, column, of_second=role == "opponent_venue")
    return None


def _venue_by_values(columns: Columns, layout: Layout) -> Venue | None:
    """Find a column of H, A and N, or one that names the host."""
    first, second = layout.sides
    used = [column for _, column in layout.assignments()]
    for column in () if columns.is_refused("home") else columns.free[:200]:
        others = set(plain_words(column.header)) - {"is", "at", "was", "team"}
        for side in (first, second):  # as `winner_home` is
            if others == {side.label, "home"} and columns.holds_flags(column):
                return Venue(column, of_second=side is second)
    for column in () if columns.is_refused("home") else columns.text_columns():
        words, hinted = set(columns.words(column)), "venue" in hints(column.header)
        if column in used or not words:
            continue
        if words <= _PLACES:
            # H and A alone may as well be a result or a group. To a winner they are the same.
            telling = len(words) > 2 or "@" in words or (first.place and len(words) == 2)
            if telling or (hinted and (len(words) > 1 or not first.label)):
                start = "".join(header_words(column.header))
                of_second = bool(first.place) and start.startswith(("lloc", "los", "lsite"))
                of_second |= second.label in header_words(column.header)
                return _venue(columns, layout, column, of_second)
        elif _is_headed_host(column) and _names_a_side(columns, layout, column):
            return Venue(column, by_name=True)
    return None


def _is_headed_host(column: Column) -> bool:
    return "home" in plain_words(column.header)


def _venue(columns: Columns, layout: Layout, column: Column, of_second: bool) -> Venue:
    words = set(columns.words(column))
    by_name = not words <= _PLACES and _names_a_side(columns, layout, column)
    return Venue(column, of_second, by_name, blank_is_home="@" in words and words <= {"@", "n"})


def _names_a_side(columns: Columns, layout: Layout, column: Column) -> bool:
    hosts = keys(columns.cells(column))
    named = pl.repeat(False, len(hosts), eager=True)
    for naming in (naming for side in layout.sides for naming in side.naming):
        named |= (keys(columns.cells(naming)) == hosts).fill_null(False)
    return named.sum() > 0.8 * hosts.count()

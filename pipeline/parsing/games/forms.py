"""Decides how a table writes its dates and numbers, before any game is taken from it."""

from typing import NamedTuple

import polars as pl

from ...options.read_options import ReadOptions
from ..layouts.layout import Layout
from ..table import Table
from ..values.dates import DateForm, date_order, has_serials
from ..values.numbers import decimal_mark


class Forms(NamedTuple):
    """The customs of one table."""

    dates: DateForm
    decimal: str


def decide_forms(table: Table, layout: Layout, options: ReadOptions) -> Forms:
    """The forms that the settings give, or else that the cells show."""
    dates = DateForm(zone=options.timezone)
    if (date := layout.roles.get("played_at")) and "month" not in layout.roles:
        cells = (date.of(rows) for rows in table.chunks([date.position]))
        order = options.dates or date_order(date.header, cells)
        dates = DateForm(order, has_serials(date.of(table.sample)), options.timezone)
    return Forms(dates, options.decimal or _decimal(table, layout))


def _decimal(table: Table, layout: Layout) -> str:
    numeric = [
        column
        for role, column in layout.assignments()
        if role.endswith(("score", "rank", "weight")) and column.of(table.sample).dtype == pl.String
    ]
    if not numeric:
        return "point"
    for rows in table.chunks([column.position for column in numeric]):
        columns = [(column.header, column.of(rows)) for column in numeric]
        # Where the format implies a mark, whole numbers at the top are no reason to read on.
        if mark := decimal_mark(columns, table.decimal_hint) or table.decimal_hint:
            return mark
    return "point"

"""One way to read a table, taken as far as its first games so that it can be judged."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from ..errors import InputError
from ..options.read_options import ReadOptions
from .describing import describe
from .formats.headers import HALO
from .games.building import Builder, Built
from .games.forms import decide_forms
from .layouts import recognise
from .layouts.context import add_context
from .layouts.directories import add_player_names
from .layouts.layout import Layout
from .questions import applied, chosen, combined
from .quoting import quoted
from .scratch import Scratch
from .table import Table

_HALO_MODES = ("HeadToHead", "FreeForAll", "SmallTeam", "LargeTeam")


@dataclass
class Trial:
    """A layout of a table, and the games that it gives."""

    table: Table
    layout: Layout
    options: ReadOptions
    description: str
    first: Built | None  # None if there are no rows
    _rest: Iterator[Built]

    def batches(self) -> Iterator[Built]:
        """Go through all the games, once."""
        first, self.first = self.first, None
        return chain([first] if first else [], self._rest)


def try_reading(table: Table, options: ReadOptions, name: str, scratch: Scratch) -> Trial:
    """Start to read a table. Raises `UnrecognisedError` if it has no layout with these options."""
    if table.implied:
        options = applied(ReadOptions(), combined(table.implied, chosen(options)))
    if HALO in table.form and options.mode is None:
        stem = Path(name).name.partition(".")[0].lower()
        options = replace(options, mode=next((m for m in _HALO_MODES if m.lower() in stem), None))
    layout = recognise(table, options)
    refuse_uncalculated(table, [column.position for _, column in layout.assignments()])
    add_context(table, layout, options.context)
    add_player_names(table, layout, options.player_table)
    forms = decide_forms(table, layout, options)
    batches = Builder(table, layout, forms, options).batches(scratch)
    description = describe(table, layout, forms)
    return Trial(table, layout, options, description, next(batches, None), batches)


def refuse_uncalculated(table: Table, positions: list[int]) -> None:
    """Refuse a sheet if any of these columns has formulas with no values."""
    for position in sorted(set(positions) & set(table.uncalculated)):
        raise InputError(
            "it holds a formula that was never calculated, so the workbook has no value for it.",
            f"cell {table.uncalculated[position]}, column {quoted(table.headers[position])}",
            "Open the workbook in a spreadsheet program, let it calculate, and save it again.",
        )

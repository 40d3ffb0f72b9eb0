"""Reads game records, as people keep them, into the game table.

Every source takes the same steps: `formats` decodes it and offers tables, `layouts` recognises
which column holds what, `values` parses cells, and `games` builds and checks the games.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from ..errors import InputError
from ..options.read_options import SUFFIXES, ReadOptions
from ..records.game_table import BATCH_ROWS, Batch, Reading
from . import formats
from .describing import describe
from .formats.columnar import memory_tables
from .formats.headers import HALO
from .games.building import Builder
from .games.forms import decide_forms
from .layouts import choose_table
from .scratch import Scratch
from .table import Table

__all__ = ["SUFFIXES", "ReadOptions", "read", "read_table"]

_HALO_MODES = ("HeadToHead", "FreeForAll", "SmallTeam", "LargeTeam")


def read(
    path: Path, options: ReadOptions, *, name: str | None = None, scratch: Path | None = None
) -> Reading:
    """The games in a file. Messages call it `name`, and temporary files go under `scratch`."""
    name = name or str(path)
    folder = Scratch(scratch)
    with _errors_placed(name):
        return _reading(formats.tables(path, options, folder), options, name, folder)


def read_table(table: Any, options: ReadOptions) -> Reading:
    """The games in a polars, pandas or Arrow table."""
    name, folder = "the table", Scratch(None)
    with _errors_placed(name):
        return _reading(memory_tables(table, folder), options, name, folder)


def _reading(tables: Iterable[Table], options: ReadOptions, name: str, scratch: Scratch) -> Reading:
    table, layout = choose_table(tables, options)
    if HALO in table.form and options.mode is None:
        stem = Path(name).name.partition(".")[0]
        mode = next((mode for mode in _HALO_MODES if mode.lower() in stem.lower()), None)
        options = replace(options, mode=mode)
    forms = decide_forms(table, layout, options)
    batches = Builder(table, layout, forms, options).batches(scratch)
    return Reading(describe(table, layout, forms), _within_tolerance(batches, options, name))


def _within_tolerance(
    batches: Iterator[tuple[pl.DataFrame, pl.DataFrame, int]], options: ReadOptions, name: str
) -> Iterator[Batch]:
    """Pass batches on, and end in an error if too many games were faulty."""
    total = unplayed = faulty = 0
    first = ""
    waiting: list[Batch] = []
    with _errors_placed(name):
        for games, rejects, count in batches:
            if options.strict and len(rejects):
                line, reason = rejects.row(0)[:2]
                fix = "Correct it, or leave out --strict to set it aside."
                raise InputError(f"{reason}.", f"line {line}", fix)
            faults = rejects.filter("faulty")
            first = first or "".join(
                f"\n  line {line}: {reason}" for line, reason, *_ in faults.head(3).rows()
            )
            total, faulty = total + count, faulty + len(faults)
            unplayed += len(rejects) - len(faults)
            if (
                waiting
                and sum(len(table) for batch in waiting for table in batch) + len(games)
                > BATCH_ROWS
            ):
                yield _joined(waiting)
            waiting.append(Batch(games, rejects.drop("faulty")))
        if total == 0:
            raise InputError("it has a header but no games.")
        yield _joined(waiting)
        if faulty > options.max_rejects * (total - unplayed):
            raise InputError(
                f"{faulty:,} of {total - unplayed:,} games cannot be rated, which is over the "
                f"limit of {100 * options.max_rejects:g}%.{first}",
                fix="See how it is read with `ogive inspect`. Name the right columns with "
                '--columns.ROLE, leave one out with --columns.ROLE "", or raise --max-rejects.',
            )


def _joined(batches: list[Batch]) -> Batch:
    """One batch out of several, which are taken from the list."""
    joined = Batch(*(pl.concat(tables) for tables in zip(*batches, strict=True)))
    batches.clear()
    return joined


@contextmanager
def _errors_placed(name: str) -> Iterator[None]:
    """Put the source's name before the place of any error, and make libraries' errors plain."""
    try:
        yield
    except InputError as error:
        place = f"{name}, {error.place}" if error.place else name
        raise InputError(error.cause, place, error.fix) from None
    except FileNotFoundError:
        raise InputError("there is no such file.", name, "Check the path.") from None
    except (PermissionError, IsADirectoryError, NotADirectoryError) as error:
        raise InputError(f"it cannot be read ({error.strerror}).", name) from None

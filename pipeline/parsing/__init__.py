"""Reads game records, as people keep them, into the game table.

Every source takes the same steps. `formats` decodes it and offers tables. `choosing` settles on
one reading: `layouts` knows the usual headers, `inference` works from the values, and `audit`
judges the outcome. `values` parses cells, `games` builds the games, and `review` looks for slips.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from math import ceil
from pathlib import Path
from typing import Any, NamedTuple

import polars as pl

from ..errors import InputError, NoGamesError
from ..options.read_options import SUFFIXES, ReadOptions
from ..records.game_table import BATCH_ROWS, Batch, KnownPlayers, Reading
from . import formats
from .choosing import Choice, choose
from .formats.columnar import memory_tables
from .formats.nested import Record, record_tables
from .layouts.context import candidates
from .questions import QuestionError, question
from .review import Review
from .scratch import Scratch
from .strictness import strictly
from .suggesting import Suggester, suggested
from .table import Table

__all__ = ["SUFFIXES", "ReadOptions", "read", "read_records", "read_table"]

_STANDARD_INPUT = "standard input"


class _Source(NamedTuple):
    name: str  # in messages
    argument: str | None  # in a command; None for a table in memory
    tables: Callable[[ReadOptions, Scratch], Iterable[Table]]
    scratch: Path | None


def read(
    path: Path, options: ReadOptions, *, name: str | None = None, scratch: Path | None = None
) -> Reading:
    """Read the games in a file. Messages call it `name`, and temporary files go under `scratch`."""
    name = name or str(path)
    argument = "-" if name == _STANDARD_INPUT else name
    source = _Source(name, argument, lambda *rest: formats.tables(path, *rest), scratch)
    return _explained(source, options)


def read_table(table: Any, options: ReadOptions) -> Reading:
    """Read the games in a polars, pandas or Arrow table."""

    def tables(options: ReadOptions, scratch: Scratch) -> Iterable[Table]:
        return memory_tables(table, scratch, options)

    return _explained(_Source("the table", None, tables, None), options)


def read_records(
    records: Callable[[], Iterator[Record]], options: ReadOptions, name: str, scratch: Path
) -> Reading:
    """Read the games in decoded JSON messages, which `records` can give any number of times."""
    tables = partial(record_tables, "JSON messages", records)
    return _explained(_Source(name, name, tables, scratch), options)


def _explained(source: _Source, options: ReadOptions) -> Reading:
    """Read a source, with its name before each error and a command after each question."""

    def batches(reading: Reading) -> Iterator[Batch]:
        with _errors_explained(source, options):
            yield from reading.batches

    with _errors_explained(source, options):
        reading = _reading(source, options)
    return reading._replace(batches=batches(reading))


def _reading(source: _Source, options: ReadOptions) -> Reading:
    scratch = Scratch(source.scratch)
    choice = choose(source.tables(options, scratch), options, source.name, scratch)
    review = Review(options.case_sensitive)

    def warnings(known: KnownPlayers | None = None) -> list[str]:
        return [*choice.warnings, *review.warnings(known)]

    layout, batches = choice.trial.layout, _within_tolerance(choice, options, review)
    id_column = layout.roles["game_id"].header if "game_id" in layout.roles else None
    spans_records = not (layout.sides or choice.trial.table.nested)
    context = layout.missing_context, partial(candidates, choice.trial.table, layout)
    return Reading(choice.trial.description, batches, warnings, id_column, spans_records, *context)


def _within_tolerance(choice: Choice, options: ReadOptions, review: Review) -> Iterator[Batch]:
    """Pass batches on, and end in an error if too many games were faulty."""
    total = unplayed = faulty = 0
    first = ""
    waiting: list[Batch] = []
    built = choice.trial.batches()
    for games, rejects, count, namesakes in strictly(built) if options.strict else built:
        review.see(games, namesakes)
        faults = rejects.filter("faulty")
        first = first or "".join(
            f"\n  line {line}: {reason}" for line, reason, *_ in faults.head(3).rows()
        )
        total, faulty = total + count, faulty + len(faults)
        unplayed += len(rejects) - len(faults)
        held = sum(len(table) for batch in waiting for table in batch)
        if waiting and held + len(games) > BATCH_ROWS:
            yield _joined(waiting)
        waiting.append(Batch(games, rejects.drop("faulty")))
    if total == 0:
        raise NoGamesError("it has a header but no games.")
    yield _joined(waiting)
    review.require_one_player_to_a_name()
    played = total - unplayed
    if faulty > options.max_rejects * played:
        raise question(
            f"{faulty:,} of {played:,} games cannot be rated, which is over the limit of "
            f"{100 * options.max_rejects:g}%.{first}",
            "",
            "See how it is read with `ogive inspect`. Name the right columns with --columns.ROLE, "
            'leave one out with --columns.ROLE "", or raise --max-rejects.',
            [*choice.others[:3], {"max_rejects": min(1, ceil(100 * faulty / played + 0.5) / 100)}],
        )


def _joined(batches: list[Batch]) -> Batch:
    """One batch out of several, which are taken from the list."""
    joined = Batch(*(pl.concat(tables) for tables in zip(*batches, strict=True)))
    batches.clear()
    return joined


@contextmanager
def _errors_explained(source: _Source, options: ReadOptions) -> Iterator[None]:
    name = source.name
    try:
        yield
    except InputError as error:
        shown, last_lines = error, ""
        if isinstance(error, QuestionError):
            suggester = Suggester(lambda changed: _first_games(source, changed))
            if suggestion := suggester.find(error, options):
                last_lines = suggested(suggestion, source.argument)
            else:
                shown = error.otherwise or error
        place = f"{name}, {shown.place}" if shown.place else name
        kind = NoGamesError if isinstance(shown, NoGamesError) else InputError
        raise kind(shown.cause, place, f"{shown.fix}\n{last_lines}".strip()) from None
    except FileNotFoundError:
        raise InputError("there is no such file.", name, "Check the path.") from None
    except (PermissionError, IsADirectoryError, NotADirectoryError) as error:
        raise InputError(f"it cannot be read ({error.strerror}).", name) from None


def _first_games(source: _Source, options: ReadOptions) -> pl.DataFrame:
    """Read a source to its end, so that no refusal is left to meet, and give its first games."""
    batches = _reading(source, options).batches
    first = next(batches).games.head(1000)
    for _ in batches:
        pass
    return first

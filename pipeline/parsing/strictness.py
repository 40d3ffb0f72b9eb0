"""What `--strict` stops at: any record that is set aside, unless it is a fixture."""

from collections.abc import Iterable, Iterator

import polars as pl

from ..records.fixtures import LastPlayed, Listing
from .games.building import Built
from .questions import question


def strictly(batches: Iterable[Built]) -> Iterator[Built]:
    """Pass batches on. Only the last game shows which of those with no result are overdue."""
    last, awaited = LastPlayed(), []
    for built in batches:
        _refuse_any(built.rejects.filter(pl.col("fixture").is_null()))
        last = last.after(built.games)
        awaited.append(built.rejects)
        yield built
    for rejects in awaited:
        _refuse_any(unexcused(rejects, last))


def unexcused(rejects: pl.DataFrame, last: LastPlayed) -> pl.DataFrame:
    """Leave out the games that are still to come, and those whose result a later record gives."""
    replaced = [bool(text and Listing.parse(text).replaced) for text in rejects["fixture"]]
    return rejects.filter(~last.to_come(rejects) & ~pl.Series(replaced, dtype=pl.Boolean))


def _refuse_any(rejects: pl.DataFrame) -> None:
    for line, reason in rejects.select("line", "reason").head(1).rows():
        fix = "Correct it, or leave out --strict to set it aside."
        raise question(f"{reason}.", f"line {line}", fix, [{"strict": False}])

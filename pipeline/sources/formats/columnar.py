"""Parquet, Arrow, and tables in memory."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ...errors import InputError
from ...game_table import BATCH_ROWS
from ..scratch import Scratch
from ..table import LINE, SAMPLE_ROWS, Table
from .damage import library_errors


def parquet_tables(path: Path, scratch: Scratch) -> Iterator[Table]:
    """A Parquet file's table."""
    with library_errors():
        return _tables(
            "Parquet", pl.scan_parquet(path, glob=False, hive_partitioning=False), scratch
        )


def arrow_tables(path: Path, scratch: Scratch, stream: bool) -> Iterator[Table]:
    """The table in an Arrow file or stream."""
    with library_errors():
        if stream:
            with path.open("rb") as file:
                return _tables("Arrow", pl.read_ipc_stream(file).lazy(), scratch)
        return _tables("Arrow", pl.scan_ipc(path, glob=False, hive_partitioning=False), scratch)


def memory_tables(table: Any, scratch: Scratch) -> Iterator[Table]:
    """The table in a polars, pandas or Arrow object."""
    try:
        if isinstance(table, pl.LazyFrame):
            frame = table.collect()
        elif type(table).__module__.startswith("pandas"):
            frame = _from_pandas(table)
        else:
            frame = pl.DataFrame(table)
    except (TypeError, ValueError) as error:
        cause = f"this {type(table).__name__} cannot be read as a table ({error})."
        raise InputError(cause, fix="Pass a polars, pandas or Arrow table.") from None
    return _tables("a table", frame.lazy(), scratch)


def _from_pandas(table: Any) -> pl.DataFrame:
    if any(table.index.names):
        table = table.reset_index(allow_duplicates=True)
    try:
        return pl.from_pandas(table)
    except (TypeError, ValueError):
        # A column of objects may mix numbers with text, which Arrow refuses.
        mixed = table.select_dtypes("object").columns
        return pl.from_pandas(table.astype(dict.fromkeys(mixed, "string")))


def _tables(form: str, frame: pl.LazyFrame, scratch: Scratch) -> Iterator[Table]:
    with library_errors():
        schema = frame.collect_schema()
        height = frame.select(pl.len()).collect().item()

    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        wanted = frame.select(pl.nth(i).alias(str(i)) for i in sorted(set(columns)))
        starts = [0, *range(SAMPLE_ROWS, height, BATCH_ROWS)]
        for start, stop in zip(starts, [*starts[1:], height], strict=True):
            with library_errors():
                rows = wanted.slice(start, stop - start).collect(engine="in-memory")
            yield rows.with_columns(pl.int_range(start + 1, start + 1 + len(rows)).alias(LINE))

    if schema:
        yield Table(form, schema.names(), chunks, decimal_hint="point")
    if any(kind.is_nested() for kind in schema.dtypes()):
        from .nested import Record, record_table

        def records() -> Iterator[Record]:
            for start in range(0, height, SAMPLE_ROWS):
                with library_errors():
                    rows = frame.slice(start, SAMPLE_ROWS).collect().to_dicts()
                yield from (Record(*row) for row in enumerate(rows, start + 1))

        yield record_table(form, records(), scratch)

"""Parquet, Arrow, and tables in memory."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ...errors import InputError
from ...options.read_options import ReadOptions
from ...records.game_table import BATCH_ROWS
from .. import limits
from ..scratch import Scratch
from ..table import LINE, SAMPLE_ROWS, Table
from .damage import library_errors

_STEP_ROWS = 125_000

_Frames = Callable[[list[int]], Iterable[pl.DataFrame]]
"""Gives the columns at these positions, a part at a time."""


def parquet_tables(path: Path, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    """A Parquet file's table.

    pyarrow reads it, since polars meets damage with a panic that it prints. polars is nearly twice
    as quick, though, so it takes over where that counts and it can work in bounded memory.
    """
    import pyarrow.parquet as pq

    with library_errors():
        metadata = pq.read_metadata(path)
        schema = metadata.schema.to_arrow_schema()
        groups = [metadata.row_group(number) for number in range(metadata.num_row_groups)]
        for group in groups:
            limits.check_unpacked(group.total_byte_size, path.stat().st_size)
        is_large = metadata.num_rows > BATCH_ROWS and _in_utc(schema) == schema
        if is_large and max(group.num_rows for group in groups) < 2 * BATCH_ROWS:
            return _lazy_tables(
                "Parquet",
                pl.scan_parquet(path, glob=False, hive_partitioning=False),
                options,
                scratch,
            )

    def frames(columns: list[int]) -> Iterator[pl.DataFrame]:
        names = [schema.names[position] for position in columns]
        with pq.ParquetFile(path, buffer_size=limits.MB, pre_buffer=False) as file:
            for batch in file.iter_batches(_STEP_ROWS, columns=names):
                yield _checked(batch.select(names))

    return _arrow_tables("Parquet", schema, frames, options, scratch)


def arrow_tables(
    path: Path, options: ReadOptions, scratch: Scratch, stream: bool
) -> Iterator[Table]:
    """The table in an Arrow file or stream."""
    import pyarrow as pa

    opened = pa.ipc.open_stream if stream else pa.ipc.open_file
    with library_errors(), path.open("rb") as file:
        schema = opened(file).schema

    def frames(columns: list[int]) -> Iterator[pl.DataFrame]:
        with path.open("rb") as file:
            reader = opened(file)
            for batch in (
                reader if stream else map(reader.get_batch, range(reader.num_record_batches))
            ):
                limits.check_unpacked(batch.nbytes, path.stat().st_size)
                yield _checked(batch.select(columns))

    return _arrow_tables("Arrow", schema, frames, options, scratch)


def _checked(batch: Any) -> pl.DataFrame:
    batch.validate(full=True)
    return _from_arrow(batch.rename_columns([str(n) for n in range(batch.num_columns)]))


def _from_arrow(table: Any) -> pl.DataFrame:
    schema = _in_utc(table.schema)
    return pl.DataFrame(table if schema == table.schema else table.cast(schema))


def _in_utc(schema: Any) -> Any:
    """Put UTC in place of each zone such as +05:30, which polars lacks. The instants stay."""
    import pyarrow as pa

    def converted(field: Any) -> Any:
        kind = field.type
        if pa.types.is_timestamp(kind) and (kind.tz or "").startswith(("+", "-")):
            return field.with_type(pa.timestamp(kind.unit, "UTC"))
        if pa.types.is_struct(kind):
            return field.with_type(pa.struct(map(converted, kind)))
        if pa.types.is_list(kind) or pa.types.is_large_list(kind):
            make = pa.list_ if pa.types.is_list(kind) else pa.large_list
            return field.with_type(make(converted(kind.value_field)))
        return field

    return pa.schema(map(converted, schema))


def _arrow_tables(
    form: str, schema: Any, frames: _Frames, options: ReadOptions, scratch: Scratch
) -> Iterator[Table]:
    with library_errors():
        headers, nested = schema.names, any(field.type.num_fields for field in schema)
    return _tables(form, headers, nested, frames, options, scratch)


def memory_tables(
    table: Any, scratch: Scratch, options: ReadOptions | None = None
) -> Iterator[Table]:
    """The table in a polars, pandas or Arrow object."""
    try:
        if isinstance(table, pl.LazyFrame):
            frame = table.collect()
        elif type(table).__module__.startswith("pandas"):
            frame = _from_pandas(table)
        elif type(table).__module__.startswith("pyarrow") and hasattr(table, "num_columns"):
            frame = _from_arrow(table)
        else:
            frame = pl.DataFrame(table)
    except (TypeError, ValueError, pl.exceptions.PolarsError) as error:
        cause = f"this {type(table).__name__} cannot be read as a table ({error})."
        raise InputError(cause, fix="Pass a polars, pandas or Arrow table.") from None
    return _lazy_tables("a table", frame.lazy(), options or ReadOptions(), scratch)


def _from_pandas(table: Any) -> pl.DataFrame:
    if any(table.index.names):
        table = table.reset_index(allow_duplicates=True)
    zoned = [name for name, kind in table.dtypes.items() if getattr(kind, "tz", None)]
    table = table.astype({name: f"datetime64[{table[name].dt.unit}, UTC]" for name in zoned})
    try:
        return pl.DataFrame(table)
    except (TypeError, ValueError):
        # A column of objects may mix numbers with text, which Arrow refuses.
        mixed = [name for name, kind in table.dtypes.items() if kind == "object"]
        return pl.DataFrame(table.astype(dict.fromkeys(mixed, "string")))


def _lazy_tables(
    form: str, frame: pl.LazyFrame, options: ReadOptions, scratch: Scratch
) -> Iterator[Table]:
    schema = frame.collect_schema()
    height = frame.select(pl.len()).collect().item()
    starts = [0, *range(SAMPLE_ROWS, height, BATCH_ROWS)]

    def frames(columns: list[int]) -> Iterator[pl.DataFrame]:
        for start, stop in zip(starts, [*starts[1:], height], strict=True):
            part = frame.select(pl.nth(columns)).slice(start, stop - start)
            yield part.collect(engine="in-memory")

    nested = any(kind.is_nested() for kind in schema.dtypes())
    return _tables(form, schema.names(), nested, frames, options, scratch)


def _tables(
    form: str,
    headers: list[str],
    nested: bool,
    frames: _Frames,
    options: ReadOptions,
    scratch: Scratch,
) -> Iterator[Table]:
    def chunks(columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        positions, line = sorted(set(columns)), 1
        names = [str(position) for position in positions]
        for rows in _guarded(_not_too_small(frames(positions))):
            rows.columns = names
            yield rows.with_columns(pl.int_range(line, line + len(rows)).alias(LINE))
            line += len(rows)
        if line == 1:
            yield pl.DataFrame(schema=dict.fromkeys(names, pl.String) | {LINE: pl.Int64})

    if headers:
        yield Table(form, headers, chunks, decimal_hint="point")
    if nested:
        from .nested import Record, record_tables

        def records() -> Iterator[Record]:
            for chunk in chunks(range(len(headers))):
                for rows in chunk.iter_slices(SAMPLE_ROWS):
                    with library_errors():
                        values = rows.rows()
                    for *cells, line in values:
                        yield Record(line, dict(zip(headers, cells, strict=True)))

        yield from record_tables(form, records, options, scratch)


def _not_too_small(frames: Iterable[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    """A writer may have made a batch of each game."""
    waiting, height = [], 0
    for frame in frames:
        waiting.append(frame)
        if (height := height + len(frame)) >= SAMPLE_ROWS:
            yield pl.concat(waiting)
            waiting, height = [], 0
    if height:
        yield pl.concat(waiting)


def _guarded(frames: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    while True:
        with library_errors():
            frame = next(frames, None)
        if frame is None:
            return
        yield frame

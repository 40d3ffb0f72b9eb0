"""Brings the rows of each game together, in bounded memory, wherever in the source they are."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import polars as pl

from ...records.game_table import BATCH_ROWS
from .. import limits
from ..layouts.layout import Column, Layout
from ..scratch import Scratch
from ..table import LINE, RECORD, Table
from ..values.text import as_text, names
from .repeats import with_partners_joined, without_doubles, without_mirrors
from .runs import Runs, changes

ORDINAL = "ordinal"
WORK_ROWS = 125_000
"""Few enough that the arrays of one step are still in the processor's cache for the next."""


def whole_games(table: Table, layout: Layout, scratch: Scratch) -> Iterator[pl.DataFrame]:
    """Chunks in which rows with one key stand together, numbered in the source's order."""
    used = [column.position for _, column in layout.assignments()]
    height, together, tidy = _survey(table, layout)
    context = [column.position for column in layout.context_columns()]
    chunks = _numbered(_keyed(table, layout, [*used, *context], tidy))
    if layout.doubled:
        chunks = without_doubles(chunks, [str(position) for position in sorted(set(used))])
    if layout.mirrored and not layout.key:
        yield without_mirrors(pl.concat(chunks, how="diagonal_relaxed"), layout)
        return
    if not layout.key and not table.nested:
        yield from chunks
        return
    if together:
        chunks = _cut_between_games(chunks, layout, table)
    else:
        chunks = _regrouped(chunks, height, layout, table, scratch)
    key = key_names(layout, table)
    for rows in chunks:
        yield with_partners_joined(rows, layout, key) if layout.partners_in_rows else rows


def key_columns(layout: Layout) -> list[Column]:
    """The columns whose values, together, name a game."""
    pool = [layout.roles["pool"]] if "pool" in layout.roles and layout.key else []
    return [*pool, *layout.key]


def key_names(layout: Layout, table: Table) -> list[str]:
    """The columns of a chunk that hold those values, tidied."""
    tidied = [f"key{column.position}" for column in key_columns(layout)]
    return tidied or ([RECORD] if table.nested else [])


def _keyed(
    table: Table, layout: Layout, columns: Sequence[int], tidy: bool
) -> Iterator[pl.DataFrame]:
    """Small chunks with their keys, which are tidied unless they are known to be `tidy`."""
    above: dict[str, object] = {}
    for rows in (part for chunk in table.chunks(columns) for part in chunk.iter_slices(WORK_ROWS)):
        for column in key_columns(layout):
            name, key = f"key{column.position}", (as_text if tidy else names)(column.of(rows))
            if layout.fill_down:
                key = key.forward_fill()
                key = key.fill_null(above[name]) if above.get(name) else key
                above[name] = key[-1]
            rows = rows.with_columns(key.alias(name))
        if layout.paired:
            pair = [f"key{column.position}" for column in layout.key[-2:]]
            folded = pl.col(pair).replace(layout.aliases).str.to_lowercase()
            rows = rows.with_columns(
                pl.min_horizontal(folded).alias(pair[0]), pl.max_horizontal(folded).alias(pair[1])
            )
        yield rows


def _numbered(chunks: Iterator[pl.DataFrame]) -> Iterator[pl.DataFrame]:
    start = 0
    for rows in chunks:
        yield rows.with_columns(pl.int_range(start, start + len(rows)).alias(ORDINAL))
        start += len(rows)


def _survey(table: Table, layout: Layout) -> tuple[int, bool, bool]:
    """The number of rows, whether no key comes back after another, and whether all are tidy."""
    if not layout.key:
        return 0, True, True
    columns = key_names(layout, table)
    positions = [column.position for column in key_columns(layout)]
    hashes, height, tidy = [np.zeros(0, np.uint64)], 0, True
    last, rising = None, len(columns) == 1
    edge, as_written = pl.Series(dtype=pl.String), not (layout.fill_down or layout.paired)
    for rows in _keyed(table, layout, positions, tidy=as_written):
        height += len(rows)
        written = rows.select(columns).filter(changes(rows, columns))
        heads = pl.DataFrame([names(key) for key in written])
        if not heads.equals(written):
            heads, tidy = heads.filter(changes(heads, columns)), False
        starts = _hashes(heads, columns).to_numpy()
        hashes.append(starts[1:] if starts[0] == last else starts)
        if rising:
            rising = _rise(pl.concat([edge, heads.to_series().slice(int(starts[0] == last))]))
            edge = heads.to_series().tail(1)
        last = starts[-1]
    tidy &= as_written
    if rising:
        return height, True, tidy
    every = np.concatenate(hashes)
    hashes.clear()
    every.sort()
    # Two keys with one hash only send the source the slower way, which compares the keys.
    return height, not (every[1:] == every[:-1]).any(), tidy


def _rise(ids: pl.Series) -> bool:
    """Whether ids count upward, which shows that none comes back without a sort."""
    later, earlier = ids.slice(1), ids.head(-1)
    growth = later.str.len_bytes().cast(pl.Int64) - earlier.str.len_bytes()
    return not ids.has_nulls() and ((growth > 0) | ((growth == 0) & (later > earlier))).all()


def _hashes(rows: pl.DataFrame, columns: list[str]) -> pl.Series:
    return rows[columns[0]].hash() if len(columns) == 1 else rows.select(columns).hash_rows()


def _cut_between_games(
    chunks: Iterator[pl.DataFrame], layout: Layout, table: Table
) -> Iterator[pl.DataFrame]:
    columns = key_names(layout, table)
    held = None
    for rows in chunks:
        if held is not None:
            last = int(np.flatnonzero(changes(held, columns))[-1])
            limits.check_game_size(len(held) - last, held[LINE][last])
            if last:
                yield held.head(last)
            rows = pl.concat([held.slice(last), rows], how="diagonal_relaxed")
        held = rows.rechunk()
    if held is not None:
        yield held


def _regrouped(
    chunks: Iterator[pl.DataFrame], height: int, layout: Layout, table: Table, scratch: Scratch
) -> Iterator[pl.DataFrame]:
    columns = key_names(layout, table)
    buckets = -(-height // (BATCH_ROWS // 2))

    def together(parts: list[pl.DataFrame]) -> pl.DataFrame:
        rows = pl.concat(parts, how="diagonal_relaxed", rechunk=True)
        first = pl.col(ORDINAL).first().over(columns)
        return rows[np.argsort(rows.select(first).to_series().to_numpy(), kind="stable")]

    if buckets == 1:
        yield together(list(chunks))
        return
    files: dict[object, list[Path]] = {}
    for rows in chunks:
        rows = rows.with_columns(bucket=_hashes(rows, columns) % buckets)
        for (bucket,), part in rows.partition_by("bucket", as_dict=True).items():
            files.setdefault(bucket, []).append(scratch.new_file())
            part.write_ipc(files[bucket][-1], compression="lz4")
    for parts in files.values():
        gathered, size = [], 0
        for path in parts:
            gathered.append(pl.read_ipc(path.read_bytes()))
            path.unlink()
            if (size := size + len(gathered[-1])) > 2 * BATCH_ROWS:
                rows = together(gathered)
                games = Runs(changes(rows, columns))
                limits.check_game_size(
                    games.largest, rows[LINE][int(games.starts[games.sizes.argmax()])]
                )
        yield together(gathered)

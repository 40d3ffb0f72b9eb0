"""Spreadsheets: xlsx, and the older xls and ods."""

from collections.abc import Iterator
from pathlib import Path

import fastexcel
import numpy as np
import polars as pl

from ...errors import InputError
from ...options.read_options import ReadOptions
from ..layouts import recognise
from ..quoting import listed, quoted
from ..table import LINE, Table
from ..values.text import keyword, map_distinct
from .damage import library_errors
from .headers import SEARCHED_LINES, Header, possible_headers
from .sheet_parts import Merge, SheetParts, sheet_parts
from .workbook_limits import check_workbook

# A duration is a count of days too, so it arrives as a time just after the workbook's day 0.
_DAY_ZERO = r"^(?:1899-12-31|1904-01-01) "
_FIRST_DAYS = r"^(?:1899-12-31|190[04]-01-\d\d) \d\d:"


def sheet_tables(path: Path, options: ReadOptions) -> Iterator[Table]:
    """Each sheet, or the chosen one, under each likely header row."""
    with library_errors():
        check_workbook(path)
        book = fastexcel.read_excel(path.read_bytes())
    names = book.sheet_names
    chosen = names if options.sheet is None else [_chosen(names, options.sheet)]
    for number, name in enumerate(chosen):
        for table in _tables(path, book, name, options):
            if _holds_games(table, options):
                others = [
                    other
                    for other in chosen[number + 1 :]
                    if any(_holds_games(t, options) for t in _tables(path, book, other, options))
                ]
                table.form += f" (not {listed(others, 5)}: choose with --sheet)" if others else ""
            yield table


def _chosen(names: list[str], wanted: str) -> str:
    for name in names:
        if keyword(name) == keyword(wanted):
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise InputError(f"there is no sheet {quoted(wanted)}.", fix=f"The sheets are {listed(names)}.")


def _holds_games(table: Table, options: ReadOptions) -> bool:
    try:
        recognise(table, options)
    except InputError:
        return False
    return table.sample.height > 0


def _tables(
    path: Path, book: fastexcel.ExcelReader, name: str, options: ReadOptions
) -> Iterator[Table]:
    with library_errors():
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        if sheet.visible != "visible" and options.sheet is None:
            return
        cells = sheet.to_polars()
        parts = sheet_parts(path, name)
    cells.columns = [str(number) for number in range(cells.width)]
    top = cells.head(SEARCHED_LINES + (options.header or 0)).fill_null("").rows()
    cells = cells.with_columns(map(_as_durations, cells))
    for header in possible_headers({n: list(row) for n, row in enumerate(top, 1)}, options):
        yield _table(cells, header, name, parts)


def _as_durations(cells: pl.Series) -> pl.Series:
    """Write the cells that are formatted as times or durations as `25:01:02.5`."""
    early = cells.str.contains(_FIRST_DAYS)
    if not early.any():
        return cells
    if (cells.str.contains(r"^\d{4}-\d\d-\d\d ") & ~early).any():  # a column of dates
        return cells.str.replace(_DAY_ZERO, "")

    def duration(cell: str) -> str:
        days = {"1899": 0, "1900": int(cell[8:10]), "1904": int(cell[8:10]) - 1}[cell[:4]]
        return f"{24 * days + int(cell[11:13]):02}{cell[13:]}"

    return map_distinct(cells.set(~early, None), duration, pl.String).fill_null(cells)


def _filled_down(cells: pl.DataFrame, merges: list[Merge]) -> pl.DataFrame:
    """Repeat each merged cell's value, which is held only by its first row, in the others."""
    covered = {merge.column: np.zeros(len(cells) + 1, np.int64) for merge in merges}
    for column, first, last in merges:
        covered[column][first + 1] += 1
        covered[column][min(last + 1, len(cells))] -= 1
    row = np.arange(len(cells))
    return cells.with_columns(
        cells[str(column)].gather(np.maximum.accumulate(np.where(edges.cumsum()[:-1], 0, row)))
        for column, edges in covered.items()
    )


def _table(cells: pl.DataFrame, header: Header, name: str, parts: SheetParts) -> Table:
    merges = [
        merge._replace(column=column)
        for merge in parts.merges
        if 0 <= (column := merge.column - parts.first_column) < cells.width
        and header.line <= merge.first_row < len(cells)
    ]
    filled = pl.any_horizontal(pl.exclude(LINE).str.strip_chars() != "")
    rows = cells.with_columns(pl.int_range(1, len(cells) + 1).alias(LINE))
    # A sheet with a block for each round repeats its header.
    top = cells.row(header.line - 1) if header.line else ()
    is_header = pl.all_horizontal(bool(top), *(pl.nth(i).eq_missing(c) for i, c in enumerate(top)))
    is_record = rows.select(filled & ~is_header & (pl.col(LINE) > header.line)).to_series()
    rows = _filled_down(rows, merges).filter(is_record)
    form = ", ".join(filter(None, (f"sheet {quoted(name)}", header.remark)))
    return Table(
        form,
        header.names,
        lambda _: iter([rows]),
        decimal_hint="point",
        selector={"sheet": name} | header.selector,
        merged=frozenset(merge.column for merge in merges),
        uncalculated={at - parts.first_column: cell for at, cell in parts.uncalculated.items()},
    )

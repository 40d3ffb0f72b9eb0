"""Spreadsheets: xlsx, and the older xls and ods."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

import fastexcel
import polars as pl

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..layouts import recognise
from ..quoting import listed, quoted
from ..table import LINE, Table
from ..values.text import keyword
from .damage import library_errors
from .headers import SEARCHED_LINES, Header, possible_headers

# A cell that closes itself has only a style, and takes no room.
_CELL = re.compile(rb"""\br=["']([A-Z]{1,9})([0-9]{1,12})["'][^<>]{0,200}(?<!/)>""")


def sheet_tables(path: Path, options: ReadOptions) -> Iterator[Table]:
    """Each sheet, or the chosen one, under each likely header row."""
    with library_errors():
        if zipfile.is_zipfile(path):
            _check_size(path)
        book = fastexcel.read_excel(path.read_bytes())
    names = book.sheet_names
    chosen = names if options.sheet is None else [_chosen(names, options.sheet)]
    for number, name in enumerate(chosen):
        for table in _tables(book, name, options):
            if _holds_games(table, options):
                others = [
                    other
                    for other in chosen[number + 1 :]
                    if any(_holds_games(t, options) for t in _tables(book, other, options))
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


def _tables(book: fastexcel.ExcelReader, name: str, options: ReadOptions) -> Iterator[Table]:
    with library_errors():
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        if sheet.visible != "visible" and options.sheet is None:
            return
        cells = sheet.to_polars()
    cells.columns = [str(number) for number in range(cells.width)]
    top = cells.head(SEARCHED_LINES + (options.header or 0)).fill_null("").rows()
    for header in possible_headers({n: list(row) for n, row in enumerate(top, 1)}, options):
        yield _table(cells, header, name)


def _table(cells: pl.DataFrame, header: Header, name: str) -> Table:
    filled = pl.any_horizontal(pl.exclude(LINE).str.strip_chars() != "")
    rows = cells.with_columns(pl.int_range(1, len(cells) + 1).alias(LINE))
    # A sheet with a block for each round repeats its header.
    top = cells.row(header.line - 1) if header.line else ()
    is_header = pl.all_horizontal(bool(top), *(pl.nth(i).eq_missing(c) for i, c in enumerate(top)))
    rows = rows.slice(header.line).filter(filled & ~is_header)
    form = ", ".join(filter(None, (f"sheet {quoted(name)}", header.remark)))
    return Table(form, header.names, lambda _: iter([rows]), decimal_hint="point")


def _check_size(path: Path) -> None:
    """A sheet is held as a full grid, so one far-off cell would cost as much as millions."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(size, path.stat().st_size, limits.WORKBOOK_BYTES)
        for member in archive.namelist():
            with archive.open(member) as file:
                if _grid_cells(file) > limits.SHEET_CELLS:
                    raise InputError(
                        f"a sheet spans more cells than the limit of {limits.SHEET_CELLS:,}.",
                        fix="Delete stray cells far from the table, or save the sheet as CSV.",
                    )


def _grid_cells(file: IO[bytes]) -> int:
    columns, rows, rest = {b"A"}, 0, b""
    while block := file.read(limits.MB):
        found = _CELL.findall(rest + block)
        columns.update(column for column, _ in found)
        rows, rest = max(rows, *(int(row) for _, row in found), 0), block[-200:]
    last = max(columns, key=lambda letters: (len(letters), letters))
    return rows * sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))

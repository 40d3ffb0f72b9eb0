"""Refuses a workbook that would cost too much, before it is loaded."""

import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import IO

from ...errors import InputError
from .. import limits
from .sheet_parts import blocks, column_number

# A cell that closes itself has only a style, and takes no room.
_CELL = re.compile(rb"""\br=["']([A-Z]{1,9})([0-9]{1,12})["'][^<>]{0,200}(?<!/)>""")


def check_workbook(path: Path) -> None:
    """Refuse a workbook that is over a limit, or whose damage would end the process."""
    if zipfile.is_zipfile(path):
        _check_size(path)
        with zipfile.ZipFile(path) as archive:
            if "xl/workbook.xml" in archive.namelist():
                return
    _check_in_another_process(path)


def _check_in_another_process(path: Path) -> None:
    """In xls and ods a few bytes can ask the library for any amount of memory, and it aborts."""
    megabytes = 1 + path.stat().st_size // limits.MB
    caps = (limits.LOAD_BYTES * megabytes, limits.LOAD_SECONDS * megabytes, limits.SHEET_CELLS)
    script = Path(__file__).with_name("capped_load.py")
    command = [sys.executable, "-P", str(script), str(path), *map(str, caps)]
    if subprocess.run(command, capture_output=True, stdin=subprocess.DEVNULL).returncode:
        raise InputError(
            "it is damaged, or needs more memory, time or cells than the limits allow.",
            fix="Open it in a spreadsheet program, and save it as xlsx or CSV.",
        )


def _check_size(path: Path) -> None:
    """Refuse a zipped workbook that is over a limit.

    A sheet is held as a full grid, so one far-off cell would cost as much as millions.
    """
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
    columns, rows = {b"A"}, 0
    for found in map(_CELL.findall, blocks(file)):
        columns.update(column for column, _ in found)
        rows = max(rows, *(int(row) for _, row in found), 0)
    return rows * column_number(max(columns, key=lambda name: (len(name), name)).decode())

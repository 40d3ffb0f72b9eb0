"""A script that loads a workbook under caps, and fails if that ends the process or passes a cap.

Its arguments are the path, and the most bytes of memory, seconds of processor time and cells.
"""

import sys
from contextlib import suppress
from pathlib import Path

import fastexcel
from python_calamine import CalamineWorkbook


def _load(path: str, memory: int, seconds: int, cells: int) -> None:
    with suppress(ImportError, ValueError):  # the system has no such caps, or has lower ones
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))
        resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))
    with suppress(Exception):  # the caller meets an orderly error again, and reports it
        book = fastexcel.read_excel(Path(path).read_bytes())
        for name in book.sheet_names:
            sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
            if sheet.width * sheet.height > cells:
                sys.exit(1)
        del book, sheet
        with Path(path).open("rb") as file:
            CalamineWorkbook.from_filelike(file)


if __name__ == "__main__":
    _load(sys.argv[1], *map(int, sys.argv[2:]))

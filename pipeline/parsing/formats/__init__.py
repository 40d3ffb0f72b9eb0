"""Tells a file's format by its content, and offers the tables that it may hold."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from ...options.read_options import ReadOptions
from ..scratch import Scratch
from ..table import Table
from .columnar import arrow_tables, parquet_tables
from .decoding import Text
from .delimited import delimited_tables
from .unpacking import is_workbook, unpacked

_JSON = re.compile(rb'\s*(```\w*\s*)?(//.*\s*)*(\{\s*["\'}/]|\[\s*[\[{\]/])')
_PGN = re.compile(rb'^\s*\[(Event|White|Black|Site|Result)\s+"', re.MULTILINE)


def tables(path: Path, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    """Each way to see the file as a table, the likeliest first."""
    path = unpacked(path, scratch)
    with path.open("rb") as file:
        start = file.read(8)
    if start.startswith(b"PAR1"):
        return parquet_tables(path, scratch)
    if start.startswith((b"ARROW1", b"\xff\xff\xff\xff")):
        return arrow_tables(path, scratch, stream=not start.startswith(b"ARROW1"))
    if is_workbook(path):
        from .workbook import sheet_tables

        return sheet_tables(path, options)
    text = Text(path, options.encoding)
    top = text.start()
    if _JSON.match(top):
        from .json_text import json_table

        return iter([json_table(text, scratch)])
    if _PGN.search(top):
        from .pgn import pgn_table

        return iter([pgn_table(text, scratch)])
    if re.match(rb"\s*<(!doctype|html|\?xml|table)|%PDF", top, re.IGNORECASE):
        raise InputError(
            "it is a web page, XML or PDF, not a table.",
            fix="Save the results as CSV, or give the address of the raw file.",
        )
    return delimited_tables(text, options)

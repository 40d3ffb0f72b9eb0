"""Tells a file's format by its content, and offers the tables that it may hold."""

import re
from collections.abc import Iterator
from pathlib import Path

from ...options.read_options import ReadOptions
from ..scratch import Scratch
from ..table import Table
from .columnar import arrow_tables, parquet_tables
from .decoding import Text
from .delimited import delimited_tables
from .folders import folder_values, with_constants
from .unpacking import is_workbook, unpacked
from .unread import refuse_unread_binary, refuse_unread_text

_JSON = re.compile(rb'\s*+(```\w*+\s*+)?(?>(//.*+\s*+)*)(\{\s*["\'}/]|\[\s*[\[{\]/])')
_PGN = re.compile(rb'^[ \t]*\[(Event|White|Black|Site|Result)\s+"', re.MULTILINE)
_SGF = re.compile(rb"(?:\A\xef\xbb\xbf|^)[ \t]*\(\s*;\s*[A-Za-z]+\s*\[", re.MULTILINE)
_TRF = re.compile(rb"^001 [ \d]{3}\d .{70}", re.MULTILINE)


def tables(path: Path, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    """Offer each way to see the file as a table, the likeliest first."""
    constants = folder_values(path)
    for table in _own_tables(unpacked(path, scratch), options, scratch):
        yield with_constants(table, constants)


def _own_tables(path: Path, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    with path.open("rb") as file:
        start = file.read(1024)
    if start.startswith(b"PAR1"):
        return parquet_tables(path, options, scratch)
    if start.startswith((b"ARROW1", b"\xff\xff\xff\xff")):
        return arrow_tables(path, options, scratch, stream=not start.startswith(b"ARROW1"))
    if start.startswith(b"SQLite format 3\0"):
        from .sqlite import sqlite_tables

        return sqlite_tables(path, options, scratch)
    if is_workbook(path):
        from .workbook import sheet_tables

        return sheet_tables(path, options)
    refuse_unread_binary(start)
    if _SGF.search(start):
        from .sgf import sgf_table

        return iter([sgf_table(path, options, scratch)])
    return _text_tables(Text(path, options.encoding), options, scratch)


def _text_tables(text: Text, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    top = text.start()
    if _JSON.match(top):
        from .json_text import json_tables

        return json_tables(text, options, scratch)
    if _PGN.search(top):
        from .pgn import pgn_table

        return iter([pgn_table(text, options.context, scratch)])
    if _TRF.search(top.replace(b"\r", b"\n")):
        from .trf import trf_table

        return iter([trf_table(text, scratch)])
    refuse_unread_text(top)
    return delimited_tables(text, options)

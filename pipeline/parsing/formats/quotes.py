"""Brings each record of a delimited file onto one well-formed line.

polars parses the cells, but it cannot say which line a row came from, and one stray quote makes
it join lines. Only the few lines that need it pass through Python.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import polars as pl

from ..table import LINE, RAW
from .decoding import Text

_LINES_IN_A_RECORD = 200
_LINE_BREAK = "\v"  # stands for a line break inside a cell
_QUOTED = '(?>(?:[^"]++|"")*)'  # what stands between the quotes of a cell


class Lines(NamedTuple):
    """A block of a file."""

    rows: pl.DataFrame  # `LINE`, `RAW`, the mended `text`, and whether a quote was left `open`
    data: bytes  # all of `text`


def split_cells(record: str, delimiter: str) -> list[str]:
    """The cells of a record. A quote that does not enclose a whole cell is part of it."""
    mark, padding = re.escape(delimiter), " *" if delimiter != " " else ""
    cell = rf'{padding}"({_QUOTED})"{padding}|([^{mark}]*+)'
    found = re.findall(rf"(?:{cell}){mark}", record + delimiter)
    return [bare or inside.replace('""', '"') for inside, bare in found]


def one_line_each(text: Text, delimiter: str, width: int, below: int) -> Iterator[Lines]:
    """The records after the first `below` lines."""
    mender = _Mender(delimiter, width)
    held, blocks = b"", text.blocks()
    following = next(blocks, None)
    while following:
        (first, block), following = following, next(blocks, None)
        block, first = held + block, first - held.count(b"\n")
        if first <= below:
            block, first = block.split(b"\n", below - first + 1)[-1], below + 1
        lines = pl.read_lines(block).to_series() if block else pl.Series(dtype=pl.String)
        rows = pl.DataFrame({RAW: lines, "text": lines}).with_columns(
            pl.int_range(first, first + len(lines)).alias(LINE), open=pl.repeat(False, len(lines))
        )
        held = b""
        if b'"' in block and (odd := mender.odd_lines(lines)):
            rows, unfinished = mender.mended(rows, odd, more_follows=following is not None)
            block = "".join(f"{line}\n" for line in rows["text"].to_list()).encode()
            held = "".join(f"{line}\n" for line in unfinished).encode()
        if (rows["text"] == "").any():
            rows, block = rows.filter(pl.col("text") != ""), re.sub(rb"\n\n+", b"\n", block)
        yield Lines(rows, block.lstrip(b"\n"))


class _Mender:
    """Rewrites lines whose quotes are padded, stray, or closed on a later line."""

    def __init__(self, delimiter: str, width: int) -> None:
        self._delimiter, self._width = delimiter, width
        mark = f"\\x{ord(delimiter):02x}"
        cell = f'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
        self._well_formed = f"^{cell}(?:{mark}{cell})*$"
        closed = f' *"{_QUOTED}"[^{mark}]*+|(?! *")[^{mark}]*+'
        self._left_open = re.compile(f'(?>(?:(?:{closed}){mark})*) *"{_QUOTED}')

    def odd_lines(self, lines: pl.Series) -> list[int]:
        return (~lines.str.contains(self._well_formed)).arg_true().to_list()

    def mended(
        self, rows: pl.DataFrame, odd: list[int], more_follows: bool
    ) -> tuple[pl.DataFrame, list[str]]:
        """The rows, and the last lines if they may belong with the next block."""
        raw = rows[RAW].to_list()
        text, unclosed = list(raw), [False] * len(raw)
        stop, done = len(raw), 0
        for start in odd:
            if start < done:
                continue
            if self._left_open.fullmatch(raw[start]):
                if more_follows and len(raw) - start < _LINES_IN_A_RECORD:
                    stop = start
                    break
                done = start + self._length(raw[start : start + _LINES_IN_A_RECORD])
                unclosed[start] = done == start + 1
                text[start + 1 : done] = [""] * (done - start - 1)
                raw[start] = "\n".join(raw[start:done])
            cells = split_cells(raw[start].replace("\n", _LINE_BREAK), self._delimiter)
            text[start] = self._delimiter.join('"' + c.replace('"', '""') + '"' for c in cells)
        columns = pl.Series(RAW, raw), pl.Series("text", text), pl.Series("open", unclosed)
        return rows.with_columns(columns).head(stop), raw[stop:]

    def _length(self, lines: list[str]) -> int:
        """The lines in the record that starts here, or 1 if its quote is never rightly closed."""
        for count in range(2, len(lines) + 1):
            if '"' not in lines[count - 1]:
                continue
            record = "\n".join(lines[:count])
            if not self._left_open.fullmatch(record):
                cells = split_cells(record, self._delimiter)
                stray = any(cell.lstrip().startswith('"') and "\n" not in cell for cell in cells)
                # Two stray quotes in one column would otherwise swallow the rows between them.
                rows = all(line.count(self._delimiter) >= self._width - 1 for line in lines[:count])
                return 1 if stray or rows or any(cells[self._width :]) else count
        return 1

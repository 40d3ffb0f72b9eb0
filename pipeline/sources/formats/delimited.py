"""CSV and its kin.

polars parses the cells. It cannot say which line a row came from, and one stray quote makes it
join lines, so each record is first brought onto one well-formed line.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

import polars as pl

from ...read_options import ReadOptions
from ..table import DAMAGE, LINE, RAW, Table
from .decoding import Text
from .headers import SEARCHED_LINES, Header, possible_headers

_FORMS = {",": "CSV", ";": "CSV with semicolons", "\t": "TSV", "|": "text with | between cells"}
_LINES_IN_A_RECORD = 100
_LINE_BREAK = "\v"  # stands for a line break inside a cell


def delimited_tables(text: Text, options: ReadOptions) -> Iterator[Table]:
    """The file under each likely delimiter and header line."""
    block = next(text.blocks(), (1, b""))[1]
    count = SEARCHED_LINES + (options.header or 0)
    top = [line.decode() for line in block.lstrip(b"\n").split(b"\n", count)[:count]]
    first = len(block) - len(block.lstrip(b"\n")) + 1
    for delimiter in [options.delimiter] if options.delimiter else _delimiters(top):
        rows = {line: _cells(row, delimiter) for line, row in enumerate(top, first)}
        for header in possible_headers(rows, options):
            form = _FORMS.get(delimiter, "delimited text")
            yield Table(
                form=", ".join(filter(None, (form, text.remark, header.remark))),
                headers=header.names,
                chunks=_Rows(text, delimiter, header).chunks,
                decimal_hint="point" if delimiter == "," else None,
            )


def _delimiters(lines: list[str]) -> list[str]:
    """Those that occur, first the one that most lines have."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    spread = {mark: sum(mark in line for line in unquoted) for mark in _FORMS}
    return sorted((mark for mark in spread if spread[mark]), key=lambda m: -spread[m]) or [","]


def _cells(record: str, delimiter: str) -> list[str]:
    padding = " " if delimiter != " " else "\0"
    cell = rf'{padding}*"((?:[^"]|"")*+)"{padding}*|([^{re.escape(delimiter)}]*)'
    found = re.findall(rf"(?:{cell}){re.escape(delimiter)}", record + delimiter)
    return [bare or inside.replace('""', '"') for inside, bare in found]


class _Rows:
    """The rows below one header."""

    def __init__(self, text: Text, delimiter: str, header: Header) -> None:
        self._text, self._delimiter, self._header = text, delimiter, header
        self._width = len(header.names)
        mark = f"\\x{ord(delimiter):02x}"
        cell = f'(?:"(?:[^"]|"")*"|[^"{mark}]*)'
        self._well_formed = f"^{cell}(?:{mark}{cell})*$"
        # A cell that starts with a quote, and the rest of the text without the closing one.
        closed = f' *"(?:[^"]|"")*+"[^{mark}]*+|(?! *")[^{mark}]*+'
        self._left_open = re.compile(f'(?:(?:{closed}){mark})*+ *"(?:[^"]|"")*+')

    def chunks(self, columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        yield self._first
        if not self._text.is_one_block:
            blocks = self._records()
            next(blocks, None)
            for records in blocks:
                yield self._parsed(records, columns)

    @cached_property
    def _first(self) -> pl.DataFrame:
        empty = pl.DataFrame(schema={RAW: pl.String, LINE: pl.Int64, "text": pl.String})
        first = next(self._records(), empty.with_columns(open=False))
        return self._parsed(first, range(self._width))

    def _records(self) -> Iterator[pl.DataFrame]:
        """Each block's records: their lines, their text as written, and as it is to be parsed."""
        held = b""
        blocks = self._text.blocks()
        following = next(blocks, None)
        while following:
            (first, block), following = following, next(blocks, None)
            block, first = held + block, first - held.count(b"\n")
            lines = pl.Series(RAW, [block.decode()]).str.split("\n").explode().head(-1)
            records = lines.to_frame().with_columns(
                pl.int_range(first, first + len(lines)).alias(LINE), text=RAW, open=False
            )
            records = records.slice(max(0, self._header.line - first + 1))
            held = b""
            if b'"' in block:
                records, unfinished = self._mended(records, more_follows=following is not None)
                held = "".join(f"{line}\n" for line in unfinished).encode()
            yield records

    def _mended(self, records: pl.DataFrame, more_follows: bool) -> tuple[pl.DataFrame, list[str]]:
        """Rewrite the lines with padded, stray or unclosed quotes. Also the lines to hold back."""
        odd = (~records[RAW].str.contains(self._well_formed)).arg_true().to_list()
        if not odd:
            return records, []
        raw = records[RAW].to_list()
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
            cells = _cells(raw[start].replace("\n", _LINE_BREAK), self._delimiter)
            text[start] = self._delimiter.join('"' + c.replace('"', '""') + '"' for c in cells)
        columns = pl.Series(RAW, raw), pl.Series("text", text), pl.Series("open", unclosed)
        return records.with_columns(columns).head(stop), raw[stop:]

    def _length(self, lines: list[str]) -> int:
        """The lines in the record that starts here, or 1 if its quote is never rightly closed."""
        for count in range(2, len(lines) + 1):
            record = "\n".join(lines[:count])
            if '"' in lines[count - 1] and not self._left_open.fullmatch(record):
                cells = _cells(record, self._delimiter)
                stray = any(cell.lstrip().startswith('"') for cell in cells)
                return 1 if stray or any(cells[self._width :]) else count
        return 1

    def _parsed(self, records: pl.DataFrame, columns: Sequence[int]) -> pl.DataFrame:
        delimiter, text = self._delimiter, pl.col("text")
        records = records.filter(text.str.strip_chars(f'{delimiter} \t"\0\x1a\xa0`') != "")
        if self._header.line:
            # Files that were joined end to end repeat their header.
            repeated = delimiter.join(self._header.names)
            records = records.filter(text.str.strip_chars_start("\ufeff") != repeated)
        numbers = map(str, range(self._width))
        # The first line sets the width, so that short rows can follow it.
        data = "\n".join((delimiter.join(numbers), records["text"].str.join("\n").item(), ""))
        cells = pl.read_csv(
            data.encode(),
            separator=delimiter,
            infer_schema=False,
            columns=sorted(set(columns)),
            truncate_ragged_lines=True,
        ).head(len(records))
        return cells.with_columns(records[LINE], records[RAW], self._damage(records))

    def _damage(self, records: pl.DataFrame) -> pl.Series:
        delimiter, text = self._delimiter, records["text"]
        damage = pl.Series(DAMAGE, dtype=pl.String).extend_constant(None, len(records))
        suspects = (text.str.count_matches(delimiter, literal=True) >= self._width).arg_true()
        bare = text.gather(suspects).str.replace_all('""', "").str.replace_all('"[^"]*"', "x")
        marks = bare.str.strip_chars_end(f"{delimiter} \t").str.count_matches(
            delimiter, literal=True
        )
        # A delimiter inside an unquoted name shifts every cell after it.
        damage = damage.scatter(
            suspects.filter(marks >= self._width), "the row has more cells than the header"
        )
        return damage.scatter(records["open"].arg_true(), "a quote is never closed")

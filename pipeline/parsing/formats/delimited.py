"""CSV and its kin."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import islice

import polars as pl

from ...options.read_options import ReadOptions
from ..table import DAMAGE, LINE, RAW, Table
from .damage import library_errors
from .decoding import Text
from .headers import SEARCHED_LINES, Header, possible_headers
from .quotes import Lines, one_line_each, split_cells

_FORMS = {",": "CSV", ";": "CSV with semicolons", "\t": "TSV", "|": "text with | between cells"}
_PADDING = re.compile(rb"(?<=\S) {2,}(?=\S)")
_NOT_CONTENT = r'[\s"`\x00\x1a\uFEFF]|:?---+:?'


def delimited_tables(text: Text, options: ReadOptions) -> Iterator[Table]:
    """The file under each likely delimiter and header line."""
    block = next(text.blocks(), (1, b""))[1]
    count = SEARCHED_LINES + (options.header or 0)
    top = [line.decode() for line in block.lstrip(b"\n").split(b"\n", count)[:count]]
    first = len(block) - len(block.lstrip(b"\n")) + 1
    if not options.delimiter and _is_aligned(top):
        text.padding, top = _PADDING, [_PADDING.sub(b"\t", row.encode()).decode() for row in top]
    for delimiter in [options.delimiter] if options.delimiter else _delimiters(top):
        rows = {line: split_cells(row, delimiter) for line, row in enumerate(top, first)}
        for header in possible_headers(rows, options):
            form = _FORMS.get(delimiter, "delimited text")
            yield Table(
                form=", ".join(filter(None, (form, text.remark, header.remark))),
                headers=header.names,
                chunks=_Rows(text, delimiter, header).chunks,
                decimal_hint="point" if delimiter == "," else None,
                selector={"delimiter": delimiter} | header.selector,
            )


def _is_aligned(lines: list[str]) -> bool:
    """Whether only runs of spaces part the cells, as in a table that is set in columns."""
    gaps = {len(_PADDING.findall(line.encode())) for line in lines if line.strip()}
    return len(gaps) == 1 and min(gaps) > 1 and not any(mark in lines[0] for mark in _FORMS)


def _delimiters(lines: list[str]) -> list[str]:
    """Those that occur, first the one that most lines have."""
    unquoted = [re.sub(r'"[^"]*"', "", line) for line in lines]
    spread = {mark: sum(mark in line for line in unquoted) for mark in _FORMS}
    found = sorted((mark for mark in spread if spread[mark]), key=lambda m: -spread[m])
    spaces = {line.strip().count(" ") for line in unquoted if line.strip()}
    return found or [" " if len(spaces) == 1 and min(spaces) > 1 else ","]


class _Rows:
    """The rows below one header."""

    def __init__(self, text: Text, delimiter: str, header: Header) -> None:
        self._text, self._delimiter, self._header = text, delimiter, header
        self._width = len(header.names)

    def chunks(self, columns: Sequence[int]) -> Iterator[pl.DataFrame]:
        yield self._first
        if not self._text.is_one_block:
            for block in islice(self._blocks(), 1, None):
                yield self._parsed(block, columns)

    @cached_property
    def _first(self) -> pl.DataFrame:
        return self._parsed(next(self._blocks()), range(self._width))

    def _blocks(self) -> Iterator[Lines]:
        return one_line_each(self._text, self._delimiter, self._width, below=self._header.line)

    def _parsed(self, block: Lines, columns: Sequence[int]) -> pl.DataFrame:
        # The first line sets the width, so that short rows can follow it.
        numbers = self._delimiter.join(f'"{number}"' for number in range(self._width))
        with library_errors():
            cells = pl.read_csv(
                f"{numbers}\n".encode() + block.data,
                separator=self._delimiter,
                infer_schema=False,
                columns=sorted({0, *columns, self._width - 1}),
                truncate_ragged_lines=True,
            )
            rows = cells.hstack([*block.rows.select(LINE, RAW), self._damage(block, cells)])
        empty = self._without_a_record(rows["0"], block.rows["text"])
        return rows.filter(pl.repeat(True, len(rows), eager=True).scatter(empty, False))

    def _without_a_record(self, first_cells: pl.Series, lines: pl.Series) -> pl.Series:
        """Blank rows, code fences, and the header again where files were joined end to end."""
        name = self._header.names[0]
        odd = (first_cells < "!") | first_cells.is_in([name, f"\ufeff{name}", "```", "\xa0"])
        suspects = odd.fill_null(True).arg_true()
        bare = lines.gather(suspects).str.replace_all(_NOT_CONTENT, "")
        bare = bare.str.strip_chars(self._delimiter)
        header = re.sub(_NOT_CONTENT, "", self._delimiter.join(self._header.names))
        return suspects.filter(bare.is_in(["", header.strip(self._delimiter)]))

    def _damage(self, block: Lines, cells: pl.DataFrame) -> pl.Series:
        delimiter, width, lines = self._delimiter, self._width, block.rows["text"]
        damage = pl.repeat(None, len(lines), dtype=pl.String, eager=True).alias(DAMAGE)
        marks = block.data.count(delimiter.encode())
        if marks != len(lines) * (width - 1) or cells[str(width - 1)].has_nulls():
            suspects = (lines.str.count_matches(delimiter, literal=True) >= width).arg_true()
            bare = lines.gather(suspects).str.replace_all('""', "").str.replace_all('"[^"]*"', "x")
            filled = bare.str.strip_chars_end(f"{delimiter} \t")
            # A delimiter inside an unquoted name shifts every cell after it. Empty cells at the end
            # are harmless, unless the row also has the space that follows a comma in a name.
            top = lines.head(200)
            is_padded = top.str.contains(f"{delimiter} ", literal=True).sum() > len(top) / 2
            shifted = filled.str.contains(f"{delimiter} ", literal=True) & (not is_padded)
            counts = bare.zip_with(shifted, filled).str.count_matches(delimiter, literal=True)
            long = suspects.filter(counts >= width)
            damage = damage.scatter(long, "the row has more cells than the header")
        return damage.scatter(block.rows["open"].arg_true(), "a quote is never closed")

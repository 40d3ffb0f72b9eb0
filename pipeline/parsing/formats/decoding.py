"""A text file as blocks of whole lines in UTF-8, whatever its encoding and line ends."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from ...errors import InputError
from .. import limits
from ..quoting import quoted

FIRST_BLOCK_BYTES = 1 * limits.MB
BLOCK_BYTES = 8 * limits.MB

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Text:
    """A text file that can be read more than once."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path = path
        self.padding: re.Pattern[bytes] | None = None  # what `blocks` gives as a tab
        self.is_one_block = path.stat().st_size < FIRST_BLOCK_BYTES
        with path.open("rb") as file:
            start = file.read(4096)
        marked = _marked_encoding(start)
        self.encoding = marked or (codecs.lookup(encoding).name if encoding else "utf-8")
        self.remark = "" if self.encoding == "utf-8" else self.encoding
        if not (marked or encoding):
            if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > len(start) / 20:
                raise InputError("it is not text, nor any other format that can be read.")
            if sample := self._lines_outside_utf8():
                from .code_pages import guess_code_page, telling_word

                self.encoding = guess_code_page(sample)
                word = quoted(telling_word(sample, self.encoding), 20)
                self.remark = f"{self.encoding} (if {word} is misspelled, pass --encoding)"

    def _lines_outside_utf8(self) -> bytes:
        """Nothing if the file is UTF-8, and else some of the lines that are not plain ASCII."""
        decoder = codecs.getincrementaldecoder("utf-8")()
        with self._path.open("rb") as file:
            while block := file.read(4 * limits.MB):
                try:
                    if not block.isascii() or decoder.getstate()[0]:
                        decoder.decode(block)
                except UnicodeDecodeError:
                    lines = dict.fromkeys(x[:2000] for x in block.splitlines() if not x.isascii())
                    return b"\n".join(list(lines)[:2000]) or block[:100]
        return b""

    def start(self) -> bytes:
        """The first few kilobytes."""
        return next(self._pieces())[0][:8192]

    def whole(self, limit: int, fix: str) -> bytes:
        """Read all the lines at once, for a format that is held in memory."""
        data = bytearray()
        for _, block in self.blocks(limit):
            data += block
            if len(data) > limit:
                raise InputError(f"it is over the limit of {limits.in_units(limit)}.", fix=fix)
        return bytes(data)

    def blocks(self, longest_line: int = limits.LINE_BYTES) -> Iterator[tuple[int, bytes]]:
        """The number of each block's first line, and its lines, each ending in a line feed."""
        line, rest = 1, b""
        for piece, is_last in self._pieces():
            data = rest + piece
            if is_last and not data.endswith(b"\n"):
                data += b"\n"
            # A carriage return at the very end may be the first half of a line end.
            held = b"\r" if data.endswith(b"\r") else b""
            if b"\r" in data:
                data = data.removesuffix(held).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = data.rfind(b"\n") + 1
            _check_line_lengths(data, line, longest_line)
            block, rest = data[:end], data[end:] + held
            if block:
                yield line, self.padding.sub(b"\t", block) if self.padding else block
                line += block.count(b"\n")

    def _pieces(self) -> Iterator[tuple[bytes, bool]]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        size = FIRST_BLOCK_BYTES
        with self._path.open("rb") as file:
            if file.read(3) != codecs.BOM_UTF8:
                file.seek(0)
            while True:
                raw = file.read(size)
                is_last, size = not file.peek(1), BLOCK_BYTES
                try:
                    plain = self.encoding == "utf-8" and raw.isascii() and not decoder.getstate()[0]
                    piece = raw if plain else decoder.decode(raw, final=is_last).encode()
                except UnicodeError as error:
                    line = self._line_at(file.tell() - len(raw) + getattr(error, "start", 0))
                    raise InputError(
                        f"the text is not valid {self.encoding}.",
                        f"line {line}",
                        "Pass --encoding with the right one, or save the file as UTF-8.",
                    ) from None
                yield piece, is_last
                if is_last:
                    return

    def _line_at(self, offset: int) -> int:
        with self._path.open("rb") as file:
            sizes = (min(limits.MB, offset - start) for start in range(0, offset, limits.MB))
            return 1 + sum(file.read(size).count(b"\n") for size in sizes)


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.startswith(codecs.BOM_UTF8):
        return "utf-8"
    # Without a mark, UTF-16 shows by the zero half of every delimiter and digit.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 and min(even, odd) < len(start) / 50:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _check_line_lengths(data: bytes, first_line: int, longest: int) -> None:
    start = 0
    while len(data) - start > longest:
        end = data.rfind(b"\n", start, start + longest + 1)
        if end < 0:
            line = first_line + data.count(b"\n", 0, start)
            cause = f"the line is longer than the limit of {limits.in_units(longest)}."
            raise InputError(cause, f"line {line}")
        start = end + 1

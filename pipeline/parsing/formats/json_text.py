"""JSON and JSON Lines: finding the records, and the line of each."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from .. import limits
from ..scratch import Scratch
from ..table import Table
from .decoding import Text
from .nested import Record, check_nesting, has_sides, looks_like_a_game, record_table, too_deep

# Numbers stay text, as in every other format, so that a long id keeps all its digits.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
_BETWEEN = re.compile(r"(?:[\s,\x1e]|```\w*|//.*)*+")
_GAME_LISTS = (
    "games",
    "matches",
    "fixtures",
    "races",
    "records",
    "rows",
    "data",
    "items",
    "competitions",
)
_RAW_CHARACTERS = 4_000


def json_table(text: Text, scratch: Scratch) -> Table:
    """The records of a document, or of a file with one on each line."""
    top = [line for line in text.start().splitlines() if line.strip()]
    whole = sum(line.startswith(b"{") and line.rstrip(b", ").endswith(b"}") for line in top)
    by_line = whole >= 2 and whole >= len(top) / 3 and not top[0].lstrip().startswith(b"[")
    by_line = by_line and not top[0].rstrip().endswith((b"[", b"{"))
    form = ", ".join(filter(None, ("JSON Lines" if by_line else "JSON", text.remark)))
    return record_table(form, _lines(text) if by_line else _with_header(_document(text)), scratch)


def _lines(text: Text) -> Iterator[Record]:
    for first, block in text.blocks(limits.JSON_LINE_BYTES):
        for number, line in enumerate(block.decode().split("\n"), first):
            if not (line := line.strip(" \t,\x1e\ufeff")) or line.startswith(("```", "//", "#")):
                continue
            raw = line[:_RAW_CHARACTERS]
            try:
                yield Record(number, _DECODER.decode(line), raw)
            except json.JSONDecodeError as error:
                yield Record(number, None, raw, f"the line is not valid JSON ({error.msg})")
            except RecursionError:
                raise too_deep(number) from None


def _document(text: Text) -> Iterator[Record]:
    whole = bytearray()
    for _, block in text.blocks(limits.JSON_DOCUMENT_BYTES):
        whole += block
        if len(whole) > limits.JSON_DOCUMENT_BYTES:
            limit = limits.in_units(limits.JSON_DOCUMENT_BYTES)
            raise InputError(f"it is over the limit of {limit}.", fix="Save it as JSON Lines.")
    source = whole.decode()
    del whole
    cursor = _Cursor(source)
    while cursor.skip():
        if cursor.take("["):
            yield from _inner_games(cursor.items(), source)
        else:
            yield from _inner_games([cursor.value()], source)


class _Cursor:
    """A place in a document, which counts lines as it moves."""

    def __init__(self, source: str) -> None:
        self._source, self.at, self._line = source, 0, 1

    def move(self, to: int) -> None:
        self._line += self._source.count("\n", self.at, to)
        self.at = to

    def skip(self) -> bool:
        """Go to the next value, and say whether there is one."""
        between = _BETWEEN.match(self._source, self.at)
        self.move(between.end() if between else self.at)
        return self.at < len(self._source)

    def take(self, mark: str) -> bool:
        found = self._source.startswith(mark, self.at)
        self.at += found
        return found

    def items(self) -> Iterator[Record]:
        self.skip()
        while not self.take("]"):
            yield self.value()
            self.skip()

    def value(self) -> Record:
        try:
            value, end = _DECODER.raw_decode(self._source, self.at)
        except json.JSONDecodeError as error:
            cut = not self._source[error.pos :].strip()
            cause = "the JSON is cut short." if cut else f"this is not valid JSON ({error.msg})."
            raise InputError(
                cause, f"line {error.lineno}", "Correct it, or save it again."
            ) from None
        except RecursionError:
            raise too_deep(self._line) from None
        raw = self._source[self.at : min(end, self.at + _RAW_CHARACTERS)]
        record = Record(self._line, value, raw)
        self.move(end)
        return record


def _inner_games(records: Iterator[Record] | list[Record], source: str) -> Iterator[Record]:
    """Each record, or the games that it wraps, as in `{"season": 2024, "matches": [...]}`."""
    lines: dict[str, Iterator[Record]] = {}
    is_root = isinstance(records, list)
    for record in records:
        if type(record.value) is list:
            check_nesting(record.value, record.line)
        if type(record.value) is not dict or all(type(v) is str for v in record.value.values()):
            yield record
            continue
        check_nesting(record.value, record.line)
        wrapped = list(_wrapped(record.value, {}, is_root))
        if not wrapped:
            rows = _from_columns(record.value) if is_root else None
            yield from (Record(n, row) for n, row in enumerate(rows, 1)) if rows else [record]
        for key, game in wrapped:
            if key not in lines:
                lines[key] = _items_under(key, source)
            yield next(lines[key], record)._replace(value=game)


def _wrapped(
    outer: dict[str, Any], above: dict[str, Any], is_root: bool
) -> Iterator[tuple[str, Any]]:
    """The games below an object, each with its list's key, and with the date of its round."""
    above = above | {key: value for key, value in outer.items() if key.lower() == "date"}
    for key, value in outer.items():
        if type(value) is dict:
            yield from _wrapped(value, above, is_root and len(outer) <= 3)
        elif type(value) is list and value and all(type(item) is dict for item in value[:20]):
            are_games = _lists_games(key, value, is_root)
            for item in value:
                inner = list(_wrapped(item, above, False)) if type(item) is dict else []
                if inner:
                    yield from inner
                elif are_games:
                    yield key, above | item if type(item) is dict else item


def _lists_games(key: str, items: list[Any], is_root: bool) -> bool:
    if key.lower() in _GAME_LISTS:
        return is_root or looks_like_a_game(items[0])
    return is_root and key.lower() not in ("teams", "sides") and looks_like_a_game(items[0])


def _items_under(key: str, source: str) -> Iterator[Record]:
    cursor, done = _Cursor(source), 0
    for found in re.finditer(rf'"{re.escape(key)}"\s*:\s*\[', source):
        if found.end() > done:
            cursor.move(found.end())
            yield from cursor.items()
            done = cursor.at


def _from_columns(value: dict[str, Any]) -> list[Any] | None:
    """The rows of a table that is saved by column or by key, as pandas saves one."""
    if type(value.get("columns")) is list and type(value.get("data")) is list:
        return [value["columns"], *value["data"]]
    parts = list(value.values())
    if all(type(part) is list for part in parts) and len({len(part) for part in parts}) == 1:
        if not looks_like_a_game(value) or has_sides(value) or "player" in value:
            return [dict(zip(value, row, strict=True)) for row in zip(*parts, strict=True)]
    elif all(type(part) is dict for part in parts):
        if all(key.isdigit() for key in parts[0]):
            return [{name: part.get(row) for name, part in value.items()} for row in parts[0]]
        is_one_game = has_sides(value) or {"teams", "players"} & set(value)
        if all(map(looks_like_a_game, parts[:20])) and not is_one_game:
            return [{"id": key} | part for key, part in value.items()]
    return None


def _with_header(records: Iterator[Record]) -> Iterator[Record]:
    """Rows that are lists take their field names from the first."""
    header: list[str] | None = None
    for number, record in enumerate(records):
        if type(record.value) is not list:
            yield record
        elif number == 0:
            header = [str(name) for name in record.value]
        elif header and len(record.value) <= len(header):
            yield record._replace(value=dict(zip(header, record.value, strict=False)))
        else:
            yield record

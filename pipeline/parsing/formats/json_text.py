"""JSON and JSON Lines: finding the records, and the line of each."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import chain, islice
from typing import Any, NamedTuple

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..scratch import Scratch
from ..table import Table
from .bgstats import bgstats_table, is_bgstats
from .decoding import Text
from .fastchat import fastchat_table, is_fastchat
from .members import has_sides, looks_like_a_game
from .nested import Record, check_nesting, record_tables, too_deep
from .relations import Relation, relation_tables

# Numbers stay text, as in every other format, so that a long id keeps all its digits.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str, strict=False)
_BETWEEN = re.compile(r"(?>(?:[\s,\x1e]+|```\w*|//.*)*)")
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
_AFTER_RELATIONS = 10_000


def json_tables(text: Text, options: ReadOptions, scratch: Scratch) -> Iterator[Table]:
    """Offer the records of a document, or of a file with one on each line."""
    top = [line for line in text.start().splitlines() if line.strip()]
    whole = sum(line.startswith(b"{") and line.rstrip(b", ").endswith(b"}") for line in top)
    by_line = whole >= 2 and whole >= len(top) / 3 and not top[0].lstrip().startswith(b"[")
    by_line = by_line and not top[0].rstrip().endswith((b"[", b"{"))
    # The lines of an arena's log may each be longer than the start that was looked at.
    by_line = by_line or top[0].startswith(b'{"tstamp"')
    form = ", ".join(filter(None, ("JSON Lines" if by_line else "JSON", text.remark)))
    if by_line:
        yield from _tables(form, lambda: _lines(text), options, scratch)
        return
    source = text.whole(limits.JSON_DOCUMENT_BYTES, "Save it as JSON Lines.").decode()
    root = _root(source)
    if root and is_bgstats(root.value):
        yield bgstats_table(root.value, _placed("plays", root.value["plays"], source), scratch)
        return
    relations = _relations(root, source) if root else []
    if len(relations) > 1 or (relations and options.table):
        yield from relation_tables(form, relations, options, scratch)
    if options.table is None or not relations:

        def records() -> Iterator[Record]:
            return _with_header(_inner_games([root], source) if root else _document(source))

        for table in _tables(form, records, options, scratch):
            yield replace(table, tier=table.tier + _AFTER_RELATIONS)


def _tables(
    form: str, records: Callable[[], Iterator[Record]], options: ReadOptions, scratch: Scratch
) -> Iterator[Table]:
    if any(is_fastchat(record.value) for record in islice(records(), 1)):
        return iter([fastchat_table(records(), scratch)])
    return record_tables(form, records, options, scratch)


def _root(source: str) -> Record | None:
    """Read a document that is one object."""
    cursor = _Cursor(source)
    if not (cursor.skip() and source[cursor.at] == "{"):
        return None
    root = cursor.value()
    check_nesting(root.value, root.line)
    return None if cursor.skip() else root


def _relations(root: Record, source: str) -> list[Relation]:
    """Make tables of a document's lists. Lists that hold the same kind of thing are one table."""
    groups: dict[object, list[_Collection]] = defaultdict(list)
    for found in _collections(root.value, {}):
        games = [game for _, game in islice(found.games(), 1) if type(game) is dict]
        fields = frozenset(found.items[0])
        is_named = any("name" in field.lower() for field in fields)
        kind = "games" if games and looks_like_a_game(games[0]) else fields
        groups[id(found) if is_named and kind != "games" else kind].append(found)
    relations = []
    for label, group in groups.items():
        records = partial(_records, group, label == "games", source)
        first = [item for found in group for item in found.items[:20] if type(item) is dict]
        names = list(dict.fromkeys(name for item in first for name in item))
        size = sum(len(found.items) for found in group)
        relations.append(Relation(group[0].key, names, size, records))
    return relations


def _records(group: "list[_Collection]", are_games: bool, source: str) -> Iterator[Record]:
    if are_games:  # which may stand inside the items, as those of a round do
        return _placed_games(chain(*(found.games() for found in group)), source)
    return chain(*(_placed(found.key, found.items, source) for found in group))


class _Collection(NamedTuple):
    """A list of objects in a document."""

    key: str
    items: list[Any]
    above: dict[str, Any]  # the date that an object around it gives

    def games(self) -> Iterator[tuple[str, Any]]:
        return _wrapped({self.key: self.items}, self.above, is_root=True)


def _collections(outer: dict[str, Any], above: dict[str, Any]) -> Iterator[_Collection]:
    """Find the lists of objects, and the objects that map ids to objects or to names."""
    above = above | {key: value for key, value in outer.items() if key.lower() == "date"}
    for key, value in outer.items():
        if type(value) is list and value and type(value[0]) is dict:
            yield _Collection(key, _without_envelopes(value), above)
        elif type(value) is dict and value:
            inner = list(_collections(value, above))
            kinds = {type(item) for item in value.values()}
            if any(type(item) is list for item in value.values()) or any(
                next(found.games(), None) for found in inner
            ):
                yield from inner
            elif kinds == {dict} and key.lower() not in ("columns", "data"):
                yield _Collection(key, [{"id": at} | item for at, item in value.items()], above)
            elif kinds == {str} and key.lower().endswith("s"):
                yield _Collection(key, [{"id": at, "name": v} for at, v in value.items()], above)


def _without_envelopes(items: list[Any]) -> list[Any]:
    """Open items such as `{"participant": {"id": 1, "name": "ann"}}`."""
    key, *others = items[0] or [""]
    inner = [item.get(key) if type(item) is dict else None for item in items]
    are_named = all(type(item) is dict and {"id", "name"} <= set(item) for item in inner)
    return inner if are_named and not others else items


def _placed(key: str, items: list[Any], source: str) -> Iterator[Record]:
    return _placed_games(((key, item) for item in items), source)


def _placed_games(games: Iterable[tuple[str, Any]], source: str) -> Iterator[Record]:
    """Give each item the line and the text of the next item of a list with its key."""
    places: dict[str, Iterator[Record]] = {}
    for key, game in games:
        if key not in places:
            places[key] = _items_under(key, source)
        yield next(places[key], Record(1, None))._replace(value=game)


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


def _document(source: str) -> Iterator[Record]:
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

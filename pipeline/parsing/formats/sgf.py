"""Go records, and those of other board games, in the Smart Game Format (FF[4])."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from sgfmill.sgf_grammar import simpletext_value, tokenise

from ...errors import InputError
from ...options.read_options import ReadOptions
from .. import limits
from ..scratch import Scratch
from ..table import DAMAGE, LINE, MARK, RAW, UNRATED, Table
from .decoding import Text
from .spool import Row, Spool, mark_of, own

_START = re.compile(rb"\(\s*;")
_CHARSET = re.compile(rb"\bCA\s*\[([\w-]{1,30})\]")
_GAME_INFO = ("PB", "PW", "RE", "DT", "RO")
_CONTEXT = {"handicap": ("HA", b"0"), "komi": ("KM", b""), "size": ("SZ", b"19")}  # with defaults
_DATE = re.compile(r"\d{4}(?:[-/.]\d\d?){0,2}")
_DRAWS = ("0", "draw", "jigo", "d")

_Node = dict[str, bytes]
"""The first value of each property."""


def sgf_table(path: Path, options: ReadOptions, scratch: Scratch) -> Table:
    """Make a row of each game in a collection."""
    text = Text(path, options.encoding or _declared_encoding(path))
    wanted = [name.lower() for name in options.context if name.lower() in _CONTEXT]
    spool = Spool(_games(text.whole(limits.SGF_BYTES, "Split the collection."), wanted), scratch)
    form = ", ".join(filter(None, ("SGF", text.remark)))
    return Table(form, spool.headers, spool.chunks)


def _declared_encoding(path: Path) -> str | None:
    """Find the charset that the file names, unless the file has since been saved as UTF-8."""
    with path.open("rb") as file:
        start = file.read(limits.MB)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        if found := _CHARSET.search(start):
            # Editors that write GB2312 mean its superset.
            name = re.sub(r"(?i)^gb.*", "gb18030", found[1].decode())
            try:
                start[:1].decode(name)
            except (LookupError, ValueError):
                return None
            return name
    return None


def _games(data: bytes, wanted: list[str]) -> Iterator[Row]:
    view, at, line, broken, is_whole = memoryview(data), 0, 1, 0, True
    while found := _START.search(data, at):
        start = found.start()
        line += data.count(b"\n", at, start)
        tokens, length = tokenise(view[start : start + limits.SGF_GAME_BYTES])
        nodes, depth = _nodes(tokens)
        games = _split(nodes)
        raw = data[start : start + min(length, 400)].decode(errors="replace")
        # After damage, what looks like a game with no information is a variation of the last one.
        for game in games if is_whole or "PB" in nodes[0] else ():
            row = _row(game) | {own(LINE): line, own(RAW): raw}
            for name in wanted:
                code, default = _CONTEXT[name]
                row[name] = (nodes[0] | game[0]).get(code, default).decode(errors="replace") or None
            if depth and len(game) == 1 and game is games[-1]:
                row[own(DAMAGE)] = "the record breaks off before its first move"
            yield row
        is_whole = depth == 0
        broken += not is_whole
        if broken > limits.SGF_BROKEN_GAMES:
            cause = f"more records are broken than the limit of {limits.SGF_BROKEN_GAMES}."
            raise InputError(cause, f"line {line}", "Save or copy it again.")
        at = start + max(length, 1)
        line += data.count(b"\n", start, at)


def _nodes(tokens: list[tuple[str, bytes]]) -> tuple[list[_Node], int]:
    """Gather a tree's nodes in the order of the file, and count the brackets left open."""
    nodes: list[_Node] = []
    name, depth = "", 0
    for kind, token in tokens:
        if kind == "I":
            name = token.decode()
        elif kind == "V":
            nodes[-1].setdefault(name, token)
        elif token == b";":
            nodes.append({})
        else:
            depth += 1 if token == b"(" else -1
    return nodes or [{}], depth


def _split(nodes: list[_Node]) -> list[list[_Node]]:
    """Cut a tree into games. Each has one node of information, which need not be the root."""
    starts = [at for at, node in enumerate(nodes) if "PB" in node or "PW" in node] or [0]
    return [nodes[start:stop] for start, stop in zip(starts, [*starts[1:], None], strict=True)]


def _row(game: list[_Node]) -> Row:
    black, white, result, date, round_ = (
        simpletext_value(game[0].get(name, b"")).decode(errors="replace").strip()
        for name in _GAME_INFO
    )
    moves = [node.get("B") or node.get("W") or b"" for node in game]
    day = _DATE.search(date)  # of a game over several days, the first
    row: Row = {"Black": black or None, "White": white or None, "Date": day and day[0]}
    row[own(MARK)] = mark_of(black, round_, [move.hex() for move in moves if move])
    won = re.fullmatch(r"(b|w)(?:lack|hite)? ?(?:\+ ?(.*)|wins.*)?", result.lower())
    if result.lower() in ("", "?", "void") or (won and won[2] in ("f", "forfeit")):
        row[own(UNRATED)] = f'not played: "{result}"' if result else "no result"
    if won:
        return row | {"Winner": "black" if won[1] == "b" else "white"}
    return row | {"Winner": "draw" if result.lower() in _DRAWS else result or None}

"""Chess games in Portable Game Notation. The moves serve only to tell games apart."""

import re
from collections.abc import Iterator, Sequence

from ..scratch import Scratch
from ..table import DAMAGE, LINE, MARK, RAW, Table
from .decoding import Text
from .spool import Row, Spool, mark_of, own

_TAG = re.compile(r'\[\s*(\w+)\s*"((?>(?:[^"\\]|\\.|"(?!\s*\]))*))"\s*\]')
_ENDING = re.compile(r"(?:^|\s)(1-0|0-1|1/2-1/2|\*)\s*$")
_COMMENT = re.compile(r"\{[^{}]*+\}|;.*")
_MOVE_OR_BRACKET = re.compile(r"[()]|[KQRBN]?[a-h]?[1-8]?[a-h][1-8]|[O0]-[O0](?:-[O0])?")
_LINES_OF_MOVES = 2_000


def pgn_table(text: Text, context: Sequence[str], scratch: Scratch) -> Table:
    """A row for each game. Of its other tags it has those that `context` may mean."""
    wanted = tuple(re.sub(r"^(white|black)|[\W_]", "", name.lower()) for name in context)
    spool = Spool(_games(text, wanted), scratch)
    return Table(", ".join(filter(None, ("PGN", text.remark))), spool.headers, spool.chunks)


def _games(text: Text, wanted: tuple[str, ...]) -> Iterator[Row]:
    tags: dict[str, str] = {}
    raw: list[str] = []
    moves: list[str] = []
    start, in_comment = 0, False
    for first, block in text.blocks():
        for number, line in enumerate(block.decode().split("\n")[:-1], first):
            line = line.strip(" \t\ufeff")
            # An unclosed comment must not swallow the games after it.
            in_comment = in_comment and not line.startswith("[Event ")
            if in_comment:
                _, closed, line = line.partition("}")
                in_comment = not closed
            elif line.startswith("[") and (found := _TAG.findall(line[:4000])):
                if tags and (moves or found[0][0] in tags):
                    yield _row(tags, start, raw, " ".join(moves), wanted)
                    tags, raw = {}, []
                start, moves = start if tags else number, []
                tags.update(found if len(tags) < 100 else ())
                raw += [line] * (len(raw) < 100)
                continue
            if line and not line.startswith(("%", "[")):
                bare, opened, _ = _COMMENT.sub(" ", line).partition("{")
                in_comment = bool(opened)
                if bare.strip():
                    moves[_LINES_OF_MOVES:] = [bare]
    if tags:
        yield _row(tags, start, raw, " ".join(moves), wanted)


def _row(
    tags: dict[str, str], line: int, raw: list[str], moves: str, wanted: tuple[str, ...]
) -> Row:
    def known(*names: str) -> str | None:
        value = next((tags[n] for n in names if tags.get(n, "").strip("?.: ")), None)
        return value and re.sub(r"\\(.)", r"\1", value)

    ending = _ENDING.search(moves.rstrip()[-40:])
    in_utc = known("UTCDate")
    row: Row = {
        "White": known("White"),
        "Black": known("Black"),
        "Result": known("Result") or (ending and ending[1]),
        "Date": in_utc or known("Date", "EventDate"),
        "Time": f"{known('UTCTime')}Z" if in_utc and known("UTCTime") else known("Time"),
        "Mode": None if known("Variant") in ("Standard", "From Position") else known("Variant"),
        own(LINE): line,
        own(RAW): "\n".join(raw),
        own(MARK): mark_of(known("White"), (known("Round") or "").strip("-"), _main_line(moves)),
    }
    row |= {tag: known(tag) for tag in tags if tag.lower().endswith(wanted) and tag not in row}
    decided = ("1-0", "0-1", "1/2-1/2")
    if ending and ending[1] != row["Result"] and ending[1] in decided and row["Result"] in decided:
        row[own(DAMAGE)] = "the Result tag and the end of the moves disagree"
    return row


def _main_line(text: str) -> list[str]:
    """List the moves that were played, without the variations and signs that annotators add."""
    moves, depth = [], 0
    for token in _MOVE_OR_BRACKET.findall(text.replace("x", "")):
        if token in "()":
            depth = max(0, depth + (1 if token == "(" else -1))
        elif not depth:
            moves.append(token.replace("0", "O"))
    return moves

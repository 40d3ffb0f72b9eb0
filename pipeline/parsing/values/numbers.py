"""Scores, ranks and flags."""

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import polars as pl

from ..questions import question
from ..quoting import quoted
from .text import MISSING, as_text, keyword, map_distinct

LAST = float(2**31 - 1)
"""The rank of those who did not finish, until the game's other ranks are known."""

NOT_FINISHED = frozenset(
    {"dnf", "ret", "retired", "r", "dsq", "dq", "disqualified", "nc", "wd", "cut", "mc", "quit"}
    | {"dns", "dnq", "otl"}
)
NOT_STARTED = -1.0
"""The rank of those who were withdrawn before the start, and so took no part."""

_WITHDRAWN = re.compile(r"w[vx]r?(?:-a)?|l?scr(?:atch(?:ed)?)?|nr|non[ -]?runner|withdrawn|dnp")
# Each sport has its own codes for not finishing: PU, UR and F over jumps, OCS and UFD at sea.
_CODE = re.compile(r"[^\W\d_](?:[^\W\d_]|[ /.-]){0,24}")
_WORDS_FOR_PLACES = {
    *("w", "win", "won", "winner", "one", "two", "three", "i", "l", "dh", "tie", "inf"),
    *("first", "second", "third", "gold", "silver", "bronze", "dead heat", "draw"),
}
_YES = {"true", "t", "yes", "y", "1", "1.0", "x", "✓", "wahr", "vrai", "ja", "oui", "si", "sí"}
_NO = {"false", "f", "no", "n", "0", "0.0", "falsch", "faux", "nein", "non"}
_WHOLE = r"[+-]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
_GROUPED = {
    "point": re.compile(_WHOLE.format("[, '\u2019]") + r"(?:\.\d*)?"),
    "comma": re.compile(_WHOLE.format("[. '\u2019]") + r"(?:,\d*)?"),
}
_DURATION = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):([0-5]\d(?:\.\d+)?)")
_SHOOT_OUT = re.compile(r"^(\d) ?\((?:\d\d?|ot|so|aet)\)$")  # 1 (4): one goal, then four penalties
_PLACE = re.compile(
    r"(?:[t=#p]|dh)?-? ?(\d{1,9}) ?(?:st|nd|rd|th|er|e|[.t°ºo])?"
    r"[ -]?(?:[=*]|\(?(?:dh|dht|d\.h\.|dead heat|tied?|t|=)\)?)?"
)


class Parsed(NamedTuple):
    """Values, which are null where the cell is empty or wrong, and which cells were wrong."""

    values: pl.Series
    wrong: pl.Series


def decimal_mark(columns: Iterable[tuple[str, pl.Series]], hint: str | None) -> str | None:
    """The mark that these cells show to be the decimal one, or None if they have not shown it."""
    doubtful = None
    votes = {"point": 0, "comma": 0}
    for header, cells in columns:
        if cells.dtype != pl.String:
            continue
        marked = cells.filter(cells.str.contains(r"^[ +-]*[0-9][0-9:]*[.,][0-9.,]*[0-9][ %]*$"))
        for text in marked.head(1000).str.strip_chars(" %"):
            fits = [mark for mark in votes if _number(text, mark) is not None]
            if len(fits) == 1:
                votes[fits[0]] += 1
            elif fits:
                doubtful = doubtful or (header, text)
    if votes["point"] != votes["comma"]:
        return max(votes, key=votes.__getitem__)
    if doubtful and not hint:
        header, text = doubtful
        raise question(
            f"{text} could be a fraction or over a thousand, and no other row settles it.",
            f"column {quoted(header)}",
            "Pass --decimal point or --decimal comma.",
            [{"decimal": "comma" if "," in text else "point"}],
        )
    return hint if doubtful else None


def numbers(cells: pl.Series, mark: str = "point") -> Parsed:
    """Finite numbers. A time such as 1:02.5 is its seconds."""
    if cells.dtype == pl.Duration:
        values = cells.dt.total_microseconds() / 1e6
    elif cells.dtype.is_numeric() or cells.dtype in (pl.Boolean, pl.Null):
        values = cells.cast(pl.Float64)
    else:
        text = as_text(cells)
        values = text.cast(pl.Float64, strict=False)
        unusual = values.is_null() & text.is_not_null()
        if mark == "comma":
            unusual |= text.str.contains(".", literal=True)
        if len(where := unusual.arg_true()):
            read = map_distinct(text.gather(where), lambda t: _cell_number(t, mark), pl.Float64)
            values = values.scatter(where, read)
    return _without_wrong(values)


def ranks(cells: pl.Series, mark: str = "point") -> Parsed:
    """Places such as 3, 3rd, T3 or 3 DH, `LAST` for codes such as DNF, and `NOT_STARTED`."""
    values, wrong = numbers(cells, mark)
    beyond = ((values < 0) | (values > LAST)).fill_null(False)
    if not cells.dtype.is_numeric() and len(where := wrong.arg_true()):
        # In a column that is mostly places, any code stands for one who has none.
        written = as_text(cells).gather(where)
        placed = values.count() + written.str.contains(r"\d").sum()
        read = partial(_place, any_code=placed > len(cells) / 2)
        places = map_distinct(written, read, pl.Float64)
        values, wrong = _without_wrong(values.scatter(where, places))
    return Parsed(values, wrong | beyond)


def are_durations(words: Sequence[str]) -> bool:
    """Whether they are mostly times such as 1:02.5, of which the shortest is the best."""
    timed = sum(
        ":" in word and _number(word.replace(",", "."), "point") is not None for word in words
    )
    return timed > len(words) / 2


def are_places(values: pl.Series) -> bool:
    """Whether 1 is about as common as any other number, as among places in fields of any size."""
    counts = values.filter(values.is_between(1, 1e6)).unique_counts().to_numpy()
    return bool(2 * (values == 1).sum() >= counts.max(initial=1))


def flags(cells: pl.Series, yes: Iterable[str] = (), no: Iterable[str] = ()) -> Parsed:
    """True or false, where an empty cell is false. `yes` and `no` add words for this column."""
    if cells.dtype == pl.Boolean:
        return Parsed(cells.fill_null(False), pl.repeat(False, len(cells), eager=True))
    known = dict.fromkeys((*_NO, *MISSING, *no), False) | dict.fromkeys((*_YES, *yes), True)
    text = as_text(cells).fill_null("")
    values = map_distinct(text, lambda cell: known.get(_plain(cell)), pl.Boolean)
    return Parsed(values.fill_null(False), values.is_null())


def numeric_share(cells: pl.Series) -> float:
    """The share of the filled cells that hold a number, with either decimal mark."""
    filled = [text for text in map(_plain, as_text(cells.head(500)).drop_nulls()) if text]
    filled = [text for text in filled if text not in MISSING]
    read = [t for t in filled if _number(t, "point") is not None or _number(t, "comma") is not None]
    return len(read) / len(filled) if filled else 0.0


def _without_wrong(values: pl.Series) -> Parsed:
    wrong = (~values.is_finite()).fill_null(False)
    return Parsed(values.set(wrong, None) if wrong.any() else values, wrong)


def _plain(text: str) -> str:
    halves = re.sub(r"(\d*)½$", r"\g<1>5e-1", keyword(text))
    return unicodedata.normalize("NFKC", halves).replace("\N{MINUS SIGN}", "-")


def _cell_number(cell: str, mark: str) -> float | None:
    text = _plain(cell)
    if text in MISSING:
        return None
    text = _SHOOT_OUT.sub(r"\1", text)
    percent = text.endswith("%")
    value = _number(text.removesuffix("%").strip().removeprefix("'"), mark)
    return math.nan if value is None else value / 100 if percent else value


def _number(text: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(text):
        text = re.sub("[, '\u2019]" if mark == "point" else "[. '\u2019]", "", text)
    elif mark == "comma" and "." in text:
        return None
    if mark == "comma":
        text = text.replace(",", ".")
    if time := _DURATION.fullmatch(re.sub(r"(:\d\d):(\d{3})$", r"\1.\2", text)):
        return int(time[1] or 0) * 3600 + int(time[2]) * 60 + float(time[3])
    return float(text) if re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", text) else None


def _place(cell: str, any_code: bool) -> float:
    text = _plain(cell)
    if place := _PLACE.fullmatch(text):
        return float(place[1])
    code = text.rstrip(".")
    if _WITHDRAWN.fullmatch(code):
        return NOT_STARTED
    is_code = any_code and _CODE.fullmatch(code) and code not in _WORDS_FOR_PLACES
    return LAST if code in NOT_FINISHED or is_code else math.nan

"""Names and labels."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl

from ...records.names import clean_name, name_key
from ..table import LIST_SEPARATOR

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nat", "null", "none", "nil", "\\n", "tbd", "tba"}
    | {"-", "--", "\N{EN DASH}", "\N{EM DASH}", "?", "."}
)
"""What people write for "no value". Never applied to names: a player may be called NA."""

_MAY_BE_UNTIDY = r"[\p{C}\p{Z}--[ ]]|^ | $|  |^$"
_MAY_FOLD_FURTHER = r"[\p{Changes_When_Casefolded}\p{M}]"
# Colour codes, control characters and marks of no width, none of which a reader of the name sees.
_UNSEEN = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f"
    r"\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)


def map_distinct(cells: pl.Series, convert: Callable[[Any], Any], kind: Any) -> pl.Series:
    """Convert each distinct value once. Columns repeat themselves, so Python is fast enough."""
    distinct = cells.drop_nulls().unique()
    if distinct.is_empty():
        return pl.Series(cells.name, dtype=kind).extend_constant(None, len(cells))
    converted = pl.Series([convert(value) for value in distinct.to_list()], dtype=kind)
    return cells.replace_strict(distinct, converted, default=None, return_dtype=kind)


def as_text(cells: pl.Series) -> pl.Series:
    """Cells of any type as they would be written, with 7.0 as 7."""
    if cells.dtype == pl.String:
        return cells
    if cells.dtype.is_float():
        return cells.fill_nan(None).cast(pl.String).str.strip_suffix(".0")
    if isinstance(cells.dtype, pl.List | pl.Array):
        return cells.cast(pl.List(pl.String)).list.join(LIST_SEPARATOR)
    if cells.dtype == pl.Binary:
        return map_distinct(cells, _bytes_as_text, pl.String)
    if cells.dtype in (pl.Object, pl.Duration, pl.Struct):
        return pl.Series([None if cell is None else str(cell) for cell in cells], dtype=pl.String)
    return cells.cast(pl.String)


def _bytes_as_text(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeDecodeError:
        return value.hex()


def tidy(text: str) -> str:
    """One name, trimmed and normalised."""
    return clean_name(_UNSEEN.sub("", text))


def names(cells: pl.Series) -> pl.Series:
    """Cells as trimmed, normalised text, and null where nothing is left."""
    text = as_text(cells)
    if cells.dtype.is_integer() or _are_plain(text):
        return text
    untidy = (text.str.contains(_MAY_BE_UNTIDY) | (text.str.normalize("NFC") != text)).arg_true()
    if untidy.is_empty():
        return text
    tidied = map_distinct(text.gather(untidy), lambda name: tidy(name) or None, pl.String)
    return text.clone().scatter(untidy, tidied)


def _are_plain(text: pl.Series) -> bool:
    """Whether no cell needs tidying, which one pass over all of them shows soonest."""
    joined = f"\n{text.str.join(chr(10)).item()}\n".encode()
    codes = np.frombuffer(joined, np.uint8)
    if codes.max() > ord("~") or np.count_nonzero(codes < ord(" ")) != text.count() + 1:
        return False
    gaps = codes <= ord(" ")
    return not (gaps[1:] & gaps[:-1]).any()


def keys(tidy_names: pl.Series, case_sensitive: bool = False) -> pl.Series:
    """`name_key` of each name."""
    if case_sensitive:
        return tidy_names
    if _are_folded(tidy_names.head(20)) and _are_folded(tidy_names):
        return tidy_names
    folded = tidy_names.str.to_lowercase()
    foreign = (folded.str.len_bytes() != folded.str.len_chars()).arg_true()
    special = foreign.filter(folded.gather(foreign).str.contains(_MAY_FOLD_FURTHER))
    if special.is_empty():
        return folded
    return folded.scatter(special, map_distinct(tidy_names.gather(special), name_key, pl.String))


def _are_folded(text: pl.Series) -> bool:
    codes = np.frombuffer(text.str.join("").item().encode(), np.uint8)
    return not (codes.max(initial=0) > 127 or (codes - np.uint8(ord("A")) < 26).any())


def keywords(cells: pl.Series) -> list[str]:
    """The distinct values of a column in lower case, without those that mean "no value"."""
    distinct = as_text(cells).drop_nulls().unique(maintain_order=True)
    return [word for word in dict.fromkeys(map(keyword, distinct)) if word not in MISSING]


def is_value(cell: str) -> bool:
    """Whether it is a number or a date, and so no header."""
    return bool(re.fullmatch(r"[-+]?\d[\d.,:/ TZ+-]*", cell))


def as_keywords(cells: pl.Series) -> pl.Series:
    """Each cell as it is compared with known words."""
    return map_distinct(as_text(cells), keyword, pl.String)


def keyword(text: str) -> str:
    """A value as it is compared with known words."""
    return name_key(tidy(text))

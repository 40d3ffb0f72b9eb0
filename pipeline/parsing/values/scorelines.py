"""Both sides' scores in one cell."""

import re

import polars as pl

from .text import map_distinct

_NUMBER = r"(\d{1,9}(?:\.\d+)?)"
_DASH = r" ?[-:\u2013\u2014x] ?"
_ASIDE = re.compile(r"\([^()]*\)")  # the half-time score, a tie-break, a shoot-out
_WHOLE = re.compile(
    rf"(?:[wldt],? ?)?{_NUMBER}{_DASH}{_NUMBER}"
    r"(?: ?(?:aet|a\.e\.t\.|\d?ot|so|et|ft|n\.v\.))?"
)
_SET = re.compile(rf"\[?(\d{{1,3}})(?:{_DASH}|/)(\d{{1,3}})\]?(?:[,; ]+|$)")


def scoreline(word: str) -> tuple[float, float] | None:
    """The two scores in `2-1`, or the sets that each side won in `6-4 3-6 7-6(5)`."""
    bare = " ".join(_ASIDE.sub(" ", word).split())
    if found := _WHOLE.fullmatch(bare):
        return float(found[1]), float(found[2])
    margins = [int(one) - int(other) for one, other in _SET.findall(bare)]
    if len(margins) < 2 or _SET.sub("", bare):
        return None
    return sum(margin > 0 for margin in margins), sum(margin < 0 for margin in margins)


def scorelines(words: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The first and the second score of each cell, which are null where it holds none."""
    read = {word: scoreline(word) or (None, None) for word in words.drop_nulls().unique()}
    one = map_distinct(words, lambda word: read[word][0], pl.Float64)
    return one, map_distinct(words, lambda word: read[word][1], pl.Float64)


def kick_offs(words: pl.Series) -> list[str]:
    """The times, such as `19:45`, that stand in for results among scores written as `3-1`."""
    distinct = words.drop_nulls().unique()
    colons = distinct.filter(distinct.str.contains(r"^\d+:\d+$"))
    are_times = colons.str.contains(r"^([01]\d|2[0-3]):[0-5][05]$").all()
    return colons.to_list() if are_times and distinct.str.contains(r"^\d+ ?[-\u2013]").any() else []

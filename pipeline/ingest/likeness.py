"""Judges from their keys whether a file is a version of a known one. Touches no store.

Games on several dates speak for themselves. Among a few players, though, two batches that are
undated or of one day have most results in common by chance. So an agreement is weighed by how
unlikely chance makes it, as minus the natural logarithm of that chance.
"""

import math
from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np
import polars as pl

from ..records.time_keys import UNDATED
from .diff import DAY, HAS_ID, SYNC, TIME, diff

_LIKELY, _PLAIN = 6.0, 12.0  # chances of about 1 in 400, and 1 in 160,000
_LONGEST_COMPARED = 2000  # games, in the search for a run
_GAME = pl.struct(TIME, "content_hash")
_LINE_UP = pl.struct(DAY, "line_up")


def is_version(stored: pl.DataFrame, incoming: pl.DataFrame) -> bool:
    """Tell whether a file that has kept its name still holds its games, and not the next batch."""
    if stored.is_empty() or stored.select(HAS_ID.any()).item():
        return True
    old, new = _views(stored, incoming, _GAME)
    shared = _shared(old, new)
    lost, added = len(old) - shared, len(new) - shared
    if np.array_equal(old, new[: len(old)]) or (shared and max(lost, added) <= 1 < len(old)):
        return True
    if stored["time_key"][0] < UNDATED:
        chance_is_small = _times(stored) > 1 or not added or shared > lost
        same_line_ups = 2 * _shared(*_views(stored, incoming, _LINE_UP)) > len(old)
        if (shared and chance_is_small) or same_line_ups:
            return True
    elif len(new) > 2 and np.array_equal(old[: len(new)], new):
        return True  # cut short
    return any(weight >= _LIKELY for weight in _evidence(stored, incoming))


def is_plainly_version(stored: pl.DataFrame, incoming: pl.DataFrame, *, is_gone: bool) -> bool:
    """Tell whether a file is a version of one with another name, which may be gone: it lacks few
    of that one's games, and chance cannot have made them so alike."""
    changes, games = diff(stored, incoming, SYNC), stored.height
    if 3 * _shared(*_views(stored, incoming, _GAME)) < games:
        return False
    if _times(changes.unchanged) > 1:
        return changes.removed.height <= max(1, games / 5)
    # The same pairings with other results may be the next round. Other names are a renaming.
    replayed = changes.corrected.filter(pl.col("line_up") == pl.col("line_up_new"))
    if changes.removed.height + replayed.height > max(is_gone, games / 10):
        return False
    return any(weight >= _PLAIN for weight in _evidence(stored, incoming))


def _evidence(stored: pl.DataFrame, incoming: pl.DataFrame) -> Iterator[float]:
    """Weigh what ordinary edits leave alone, the cheapest first."""
    games = _views(stored, incoming, _GAME)
    yield _same_in_place(*games)  # some rows are corrected, or a player is renamed
    yield _same_in_place(*_views(stored, incoming, _LINE_UP))  # a column is added or corrected
    yield _same_in_any_order(*games)  # the rows are sorted
    yield _same_run(*_views(stored, incoming, pl.col("content_hash")))  # rows or dates have moved


def _same_in_place(old: np.ndarray, new: np.ndarray) -> float:
    """Weigh the rows that are equal to the row in their place, by Chernoff's bound."""
    rows, chance = min(len(old), len(new)), _chance_of_equal(old)
    share = float(np.mean(old[:rows] == new[:rows])) if rows else 0.0
    if share <= max(chance, 0.25):
        return 0.0
    misses = (1 - share) * math.log((1 - share) / (1 - chance)) if share < 1 else 0.0
    return rows * (share * math.log(share / chance) + misses)


def _same_in_any_order(old: np.ndarray, new: np.ndarray) -> float:
    """Weigh how nearly each result is as frequent as it was. Two Poisson counts about c are equal
    with the chance 1 / sqrt(4 pi c), and there are so many ways to differ by so much in all."""
    kinds, counts = np.unique(old, return_counts=True)
    differences = len(old) + int(np.isin(new, kinds).sum()) - 2 * _shared(old, new)
    slots = 2 * len(kinds)
    ways = math.lgamma(slots + differences + 1) - math.lgamma(slots + 1)
    return float(np.log(4 * np.pi * counts).sum()) / 2 - ways + math.lgamma(differences + 1)


def _same_run(old: np.ndarray, new: np.ndarray) -> float:
    """Weigh the longest run of games that follow one another in both, wherever it starts."""
    first, second = (games[:_LONGEST_COMPARED].tolist() for games in (old, new))
    run = SequenceMatcher(None, first, second, autojunk=False).find_longest_match().size
    if run < max(3, min(len(first) / 2, 10)):
        return 0.0
    starts = (len(first) - run + 1) * (len(second) - run + 1)
    return -run * math.log(_chance_of_equal(old)) - math.log(starts)


def _chance_of_equal(games: np.ndarray) -> float:
    """Estimate the chance that two of a source's games are equal."""
    counts = np.unique(games, return_counts=True)[1]
    return float((counts @ (counts - 1) + 1) / (len(games) * (len(games) - 1) + 1))


def _views(stored: pl.DataFrame, incoming: pl.DataFrame, view: pl.Expr) -> list[np.ndarray]:
    """Give a hash of one view of each game. Marks count only if both versions have them."""
    if stored["mark"].count() and incoming["mark"].count():
        view = pl.struct(view, "mark")
    return [keys.select(view.hash()).to_series().to_numpy() for keys in (stored, incoming)]


def _shared(old: np.ndarray, new: np.ndarray) -> int:
    (kinds, counts), (others, other_counts) = (np.unique(x, return_counts=True) for x in (old, new))
    _, here, there = np.intersect1d(kinds, others, assume_unique=True, return_indices=True)
    return int(np.minimum(counts[here], other_counts[there]).sum())


def _times(keys: pl.DataFrame) -> int:
    return int(keys.select(TIME.n_unique()).item())

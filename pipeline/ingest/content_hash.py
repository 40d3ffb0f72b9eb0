"""64-bit content hashes of games, by which a repeat is told from a correction.

Stores keep these, so the arithmetic must never change. That rules out the hash functions of polars
and DuckDB, which may differ between versions.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

Hashes = NDArray[np.uint64]

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio, which is odd


def mix(columns: Iterable[NDArray[Any]]) -> Hashes:
    """Give one hash for each row of these whole-number columns."""
    first, *others = columns
    hashes = first.astype(np.uint64) + _MULTIPLIER
    spare = np.empty_like(hashes)
    for column in (*others, None, None):
        hashes *= _MULTIPLIER
        hashes ^= np.right_shift(hashes, np.uint64(29), out=spare)
        if column is not None:
            np.bitwise_xor(hashes, column, out=hashes, dtype=np.uint64, casting="unsafe")
    return hashes


def text_hashes(texts: pl.Series) -> Hashes:
    """Give one hash for each text, and 0 for a null."""
    lengths = texts.str.len_bytes().fill_null(0).to_numpy().astype(np.int64)
    data = np.frombuffer(texts.str.join("").item().encode(), dtype=np.uint8)
    ends = np.cumsum(lengths)
    places = np.arange(len(data)) - np.repeat(ends - lengths, lengths)
    sums = np.zeros(len(data) + 1, np.uint64)
    np.cumsum(mix([places, data]), out=sums[1:])
    hashes: Hashes = sums[ends] - sums[ends - lengths]
    return hashes


def number_hashes(numbers: pl.Series) -> Hashes:
    """Give one hash for each number: the same for 0 and -0, and another for a null."""
    values: NDArray[np.float64] = numbers.fill_null(np.inf).to_numpy() + 0.0
    return values.view(np.uint64)

"""The order in which games are rated: by time, then by id, with `9` before `10`."""

import numpy as np
import polars as pl

from ..records.names import NUMBER_WIDTH, natural_key
from ..records.time_keys import PER_DAY, SOURCE_SHIFT, UNDATED
from ..store.database import Database

_DIGITS = "0123456789"
_HEX = np.frombuffer(b"0123456789abcdef", dtype=np.uint8)


def source_ranks(db: Database) -> dict[int, int]:
    """Give each source its turn within an instant, for its games without ids: by name."""
    named = sorted((natural_key(name), source) for source, name in db.rows("sources.names"))
    return {source: rank for rank, (_, source) in enumerate(named)}


def in_order(games: pl.DataFrame, source_rank: dict[int, int]) -> pl.DataFrame:
    """Sort logged games, and add a `made_up_id` for each that has no id. All the games of an
    instant must be there."""
    bare = games.filter(pl.col("game_id").is_null())
    named = games.filter(pl.col("game_id").is_not_null()) if bare.height else games
    named = named.with_columns(made_up_id=pl.lit(None, pl.String))
    if not bare.height:
        return _by_id(named, named["game_id"])
    rank = pl.col("source").replace_strict(source_rank, return_dtype=pl.Int32)
    bare = bare.sort("time_key", rank, "ordinal")
    bare = bare.with_columns(made_up_id=_made_up_ids(bare))
    if not named.height:
        return bare
    both = pl.concat([named, bare])
    return _by_id(both, both["game_id"].fill_null(both["made_up_id"]))


def _made_up_ids(games: pl.DataFrame) -> pl.Expr:
    """Make ids: `2024-03-09-002-5c1f0a` is an instant's second game, and `file1-017-5c1f0a` is
    undated. The end comes from the content, so that an id never passes to a different game."""
    time_key = pl.col("time_key")
    undated = time_key >= UNDATED
    time = pl.when(~undated).then(time_key).cast(pl.Datetime("us"))
    clock = pl.when(time_key % PER_DAY != 0).then(time).dt.strftime("T%H%M%S%.f").fill_null("")
    source = "file" + ((time_key - UNDATED) // 2**SOURCE_SHIFT).cast(pl.String)
    head = pl.when(undated).then(source).otherwise(time.dt.date().cast(pl.String) + clock)
    time_keys = games["time_key"].to_numpy()
    within = np.arange(games.height) - time_keys.searchsorted(time_keys) + 1
    number = pl.when(undated).then(time_key % 2**SOURCE_SHIFT).otherwise(pl.Series(within))
    shifts = np.arange(60, 36, -4, dtype=np.uint64)
    nibbles = (games["content_hash"].to_numpy()[:, None] >> shifts) & np.uint64(15)
    tail = pl.Series(_HEX[nibbles].view("S6").ravel()).cast(pl.String)
    return pl.concat_str(head, number.cast(pl.String).str.zfill(3), pl.lit(tail), separator="-")


def _by_id(games: pl.DataFrame, ids: pl.Series) -> pl.DataFrame:
    if not games["time_key"].is_sorted():
        order = np.argsort(games["time_key"].to_numpy(), kind="stable")
        games, ids = games[order], ids[order]
    steps = np.diff(games["time_key"].to_numpy())
    if (steps > 0).all():
        return games
    key = _natural_key(ids)
    if key.dtype == pl.Int64:
        rising = np.diff(key.to_numpy()) > 0
        if ((steps > 0) | (steps == 0) & rising).all():
            return games
    return games.sort(pl.col("time_key"), pl.lit(key).alias("key"), pl.lit(ids).alias("id"))


def _natural_key(ids: pl.Series) -> pl.Series:
    """Make a key that sorts as `natural_key` does; quickly, if ids are one stem and a number."""
    stem = ids[0].rstrip(_DIGITS)
    if ids.str.starts_with(stem).all():
        tails = ids.str.strip_prefix(stem)
        numbers = tails.cast(pl.Int64, strict=False)
        if not numbers.null_count() and not tails.str.contains_any(["+", "-"]).any():
            return numbers
    padded = ids.str.replace_all("[0-9]+", "0" * NUMBER_WIDTH + "${0}")
    return padded.str.replace_all(f"0*([0-9]{{{NUMBER_WIDTH},}})", "${1}")

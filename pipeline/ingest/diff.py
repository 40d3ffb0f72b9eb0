"""Compares two versions of a source, game by game. Touches no store.

Both come as *keys*: a row for each game, in the order of the file, with `pool`, `game_id`,
`time_key`, `content_hash`, `line_up` (a hash of who played), `mark`, `line` and `ordinal`. Stored
keys also have the `game` number, and `has_left` for a game that left the file earlier and was kept.
"""

from typing import NamedTuple

import polars as pl

from ..records.time_keys import PER_DAY, UNDATED

TIME = pl.col("time_key").clip(upper_bound=UNDATED)  # the same for all undated games
DAY = TIME // PER_DAY
HAS_ID = pl.col("game_id").is_not_null()
SYNC, APPEND = pl.lit("sync"), pl.lit("append")

# What a correction of a game without an id leaves as it was, from the most telling to the least.
_RESEMBLANCES = ([pl.col("content_hash")], [DAY, pl.col("line_up")], [TIME])


class Changes(NamedTuple):
    """What becomes of each game. A pair has the incoming keys too, with the suffix `_new`."""

    unchanged: pl.DataFrame  # pairs
    corrected: pl.DataFrame  # pairs
    added: pl.DataFrame
    removed: pl.DataFrame
    kept: pl.DataFrame  # the source no longer has them, and they stay


def diff(stored: pl.DataFrame, incoming: pl.DataFrame, policy: pl.Expr) -> Changes:
    """Match games by id, or else by time, content and occurrence. A stored game that has no match
    is kept where `policy` is APPEND, and is corrected or removed where it is SYNC."""
    by_id = stored.filter(HAS_ID).join(incoming, on=["pool", "game_id"], suffix="_new")
    by_id = by_id.select("game", "ordinal_new")
    # An undated game that has left the file cannot be told from a rematch, so it never comes back.
    can_match = ~HAS_ID & ~(pl.col("has_left") & (TIME == UNDATED))
    candidates = stored.filter(can_match).sort("has_left", maintain_order=True)
    by_content = pair(candidates, incoming.filter(~HAS_ID), [TIME, pl.col("content_hash")])
    pairs = pl.concat([by_id, by_content])

    missing, added = _unpaired(stored, incoming, pairs)
    missing = missing.with_columns(policy=policy)
    kept, removed = missing.filter(policy="append"), missing.filter(policy="sync")
    for rank, keys in enumerate(_RESEMBLANCES):
        eligible = ~HAS_ID | (rank == 0)  # the same content may gain, lose or change its id
        alike = pair(removed.filter(eligible), added.filter(eligible), keys)
        pairs, (removed, added) = pl.concat([pairs, alike]), _unpaired(removed, added, alike)

    new = incoming.select(pl.all().name.suffix("_new"))
    pairs = pairs.join(stored, on="game").join(new, on="ordinal_new").sort("ordinal")
    same = pl.all_horizontal(
        pl.col("content_hash") == pl.col("content_hash_new"),
        pl.col("game_id").eq_missing(pl.col("game_id_new")),
        pl.col("time_key_new").clip(upper_bound=UNDATED) == TIME,
    )
    return Changes(pairs.filter(same), pairs.filter(~same), added, removed, kept)


def pair(stored: pl.DataFrame, incoming: pl.DataFrame, keys: list[pl.Expr]) -> pl.DataFrame:
    """Pair games that agree in `keys`: the first with the first, the second with the second, and
    so on. Gives each stored `game` with its `ordinal_new`."""
    named = {f"key{number}": key for number, key in enumerate(keys)}
    occurrence = pl.int_range(pl.len()).over(list(named)).alias("occurrence")
    old = stored.select("game", **named).with_columns(occurrence)
    new = incoming.select(ordinal_new="ordinal", **named).with_columns(occurrence)
    return old.join(new, on=[*named, "occurrence"]).select("game", "ordinal_new")


def _unpaired(
    stored: pl.DataFrame, incoming: pl.DataFrame, pairs: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    return (
        stored.filter(~pl.col("game").is_in(pairs["game"].implode())),
        incoming.filter(~pl.col("ordinal").is_in(pairs["ordinal_new"].implode())),
    )

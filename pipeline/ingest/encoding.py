"""Turns the game table into rows of the store's log, with codes in the place of names."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ..options.settings import DEFAULT_POOL
from ..records.time_keys import UNDATED
from ..store.database import Database
from .codes import name_codes, pool_codes
from .content_hash import Hashes, mix, number_hashes, text_hashes
from .context_rows import encode_context

_OF_GAME = ("ordinal", "line", "game_id", "lower_is_better", "mark")
_OF_PARTICIPANT = ("ordinal", "team", "rank", "team_score", "home", "score", "weight", "dnf")
_KEYS = ("pool", "game_id", "time_key", "content_hash", "context_hash", "mark", "line", "ordinal")


class Encoded(NamedTuple):
    """Games, and their participants in the same order, that have no numbers in the log yet. An
    undated game's time key is still that of the source number 0."""

    games: pl.DataFrame
    participants: pl.DataFrame
    context: pl.DataFrame

    def keys(self) -> pl.DataFrame:
        return with_line_ups(self.games.select(_KEYS), self.participants, "ordinal")


def with_line_ups(keys: pl.DataFrame, participants: pl.DataFrame, game: str) -> pl.DataFrame:
    """Add a hash of who played to the keys of games. `game` is the column that names a game."""
    line_ups = participants.group_by(game).agg(line_up=pl.col("alias").hash().bitwise_xor())
    return keys.join(line_ups, on=game, how="left", maintain_order="left")


def encode(db: Database, rows: pl.DataFrame) -> Encoded:
    """Encode a batch of the game table, and add its new names to the store."""
    starts = np.flatnonzero(np.diff(rows["ordinal"].to_numpy(), prepend=-1))
    sizes = np.diff(starts, append=rows.height)
    games = rows.select(*_OF_GAME, "played_at", "pool", "mode", "variant")[starts]
    pool, pool_hash = _pools(db, games["pool"].fill_null(DEFAULT_POOL))
    mode, variant = (name_codes(db, kind, pool, games[kind]) for kind in ("mode", "variant"))
    row_pool = pl.Series(np.repeat(pool.to_numpy(), sizes))
    alias = name_codes(db, "alias", row_pool, rows["player"])

    # A sum, so that the order of a game's rows does not matter.
    results = np.add.reduceat(_row_hashes(rows, alias["hash"].to_numpy()), starts)
    setting = [pool_hash, mode["hash"].to_numpy(), variant["hash"].to_numpy()]
    context, context_hash = encode_context(db, rows, row_pool, alias, starts)
    games = games.select(
        *_OF_GAME,
        pool=pool,
        time_key=pl.col("played_at").cast(pl.Int64).fill_null(UNDATED + pl.col("ordinal")),
        content_hash=pl.Series(mix([results, *setting, games["lower_is_better"].to_numpy()])),
        context_hash=context_hash,
        mode=mode["code"],
        variant=variant["code"],
        participants=pl.Series(sizes, dtype=pl.Int32),
    )
    place = pl.Series("participant", np.arange(rows.height) - np.repeat(starts, sizes), pl.Int32)
    side = pl.col("participant")
    if rows["team"].count():
        first = side.min().over("ordinal", "team")
        side = pl.when(pl.col("team").is_null()).then(side).otherwise(first)
    participants = rows.with_columns(place).select(
        *_OF_PARTICIPANT, "participant", pool=row_pool, side=side, alias=alias["code"]
    )
    return Encoded(games, participants, context)


def _pools(db: Database, names: pl.Series) -> tuple[pl.Series, Hashes]:
    codes = pool_codes(db, names.unique().to_list())
    index = names.cast(pl.Enum(list(codes))).to_physical()
    hashes = text_hashes(pl.Series(list(codes), dtype=pl.String))
    return pl.Series(list(codes.values()), dtype=pl.Int32)[index], hashes[index.to_numpy()]


def _row_hashes(rows: pl.DataFrame, alias: Hashes) -> Hashes:
    team = np.zeros(rows.height, np.uint64)
    if rows["team"].count():
        labels = rows["team"].drop_nulls().unique()
        hashes = pl.Series(text_hashes(labels))
        team = rows["team"].replace_strict(labels, hashes, default=0).cast(pl.UInt64).to_numpy()
    small = rows.select(pl.col("rank").cast(pl.Int64) * 4 + pl.col("home") * 2 + pl.col("dnf"))
    numbers = (number_hashes(rows[name]) for name in ("team_score", "score", "weight"))
    return mix([alias, team, small.to_series().to_numpy(), *numbers])

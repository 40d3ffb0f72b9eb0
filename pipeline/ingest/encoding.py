"""Turns the game table into rows of the store's log."""

from typing import NamedTuple

import numpy as np
import polars as pl

from ..options.settings import DEFAULT_POOL
from ..records.time_keys import SOURCE_SHIFT, UNDATED
from ..store.database import Database
from .codes import Codes, pool_codes
from .content_hash import Words, mix, number_words, text_words

_OF_GAME = ("ordinal", "line", "game_id", "played_at", "pool", "mode", "variant", "lower_is_better")
_OF_PARTICIPANT = ("team", "rank", "team_score", "home", "score", "weight", "dnf")


class Encoded(NamedTuple):
    """Games, and their participants in the same order, that have no numbers in the log yet."""

    games: pl.DataFrame
    participants: pl.DataFrame

    def only(self, ordinals: pl.Series) -> "Encoded":
        wanted = self.games["ordinal"].is_in(ordinals.implode())
        participants = np.repeat(wanted.to_numpy(), self.games["participants"].to_numpy())
        return Encoded(self.games.filter(wanted), self.participants.filter(participants))


class Encoder:
    """Encodes one batch after another, adding the names that it meets to the store."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._aliases = Codes(db, "alias")
        self._modes, self._variants = Codes(db, "mode"), Codes(db, "variant")

    def encode(self, rows: pl.DataFrame, source: int) -> Encoded:
        ordinal = rows["ordinal"].to_numpy()
        starts = np.flatnonzero(np.concatenate([[True], ordinal[1:] != ordinal[:-1]]))
        sizes = np.diff(starts, append=len(ordinal))
        games = rows.select(_OF_GAME)[starts]
        pool, pool_word = self._pools(games["pool"])
        mode = self._modes.encode(pool, games["mode"])
        variant = self._variants.encode(pool, games["variant"])
        participant_pool = pl.Series(np.repeat(pool.to_numpy(), sizes))
        alias = self._aliases.encode(participant_pool, rows["player"])

        # A sum, so that the order of a game's rows does not matter.
        participant_words = np.add.reduceat(
            _participant_words(rows, alias["word"].to_numpy()), starts
        )
        setting = [pool_word, mode["word"].to_numpy(), variant["word"].to_numpy()]
        content_hash = mix([participant_words, *setting, games["lower_is_better"].to_numpy()])
        undated = UNDATED + (source << SOURCE_SHIFT) + pl.col("ordinal")
        games = games.select(
            "ordinal",
            "line",
            "game_id",
            "lower_is_better",
            pool=pool,
            time_key=pl.col("played_at").cast(pl.Int64).fill_null(undated),
            content_hash=pl.Series(content_hash),
            mode=mode["code"],
            variant=variant["code"],
            participants=pl.Series(sizes, dtype=pl.Int32),
        )
        participant = pl.Series(
            "participant", np.arange(len(ordinal)) - np.repeat(starts, sizes), pl.Int32
        )
        side = pl.col("participant")
        if rows["team"].null_count() < rows.height:
            first = side.min().over("ordinal", "team")
            side = pl.when(pl.col("team").is_null()).then(side).otherwise(first)
        participants = rows.with_columns(participant).select(
            *_OF_PARTICIPANT, "participant", pool=participant_pool, side=side, alias=alias["code"]
        )
        return Encoded(games, participants)

    def _pools(self, names: pl.Series) -> tuple[pl.Series, Words]:
        distinct = names.unique().fill_null(DEFAULT_POOL).to_list()
        codes = pool_codes(self._db, distinct)
        if len(distinct) == 1:
            pool = pl.Series(np.full(len(names), codes[distinct[0]], np.int32))
        else:
            pool = names.fill_null(DEFAULT_POOL).replace_strict(codes, return_dtype=pl.Int32)
        return pool, text_words(pl.Series(list(codes)))[pool.to_numpy()]


def _participant_words(rows: pl.DataFrame, alias: Words) -> Words:
    team = np.zeros(rows.height, np.uint64)
    if rows["team"].null_count() < rows.height:
        labels = rows["team"].drop_nulls().unique()
        words = pl.Series(text_words(labels))
        team = rows["team"].replace_strict(labels, words, default=0).cast(pl.UInt64).to_numpy()
    small = rows.select(pl.col("rank").cast(pl.Int64) * 4 + pl.col("home") * 2 + pl.col("dnf"))
    numbers = (number_words(rows[name]) for name in ("team_score", "score", "weight"))
    return mix([alias, team, small.to_series().to_numpy(), *numbers])

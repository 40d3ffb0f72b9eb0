"""Applies changes to the store's log of games, and marks the times that they touch."""

from collections.abc import Iterable

import numpy as np
import polars as pl

from ..records.time_keys import SOURCE_SHIFT, UNDATED
from ..store.database import Database
from .diff import HAS_ID, Changes
from .encoding import Encoded, with_line_ups

_OF_GAME = ("game", "time_key")
_PLACE = ("ordinal", "line", "mark")


class Log:
    """One job's hand on the log. Games from the number `first_new` on are that job's."""

    def __init__(self, db: Database) -> None:
        self.db = db
        self.first_new = self._next_game = db.value("log.next_game")
        self.deleted: list[pl.DataFrame] = []  # the keys of games that had counted
        self.only_grew = True
        self.unlike = 0  # games whose ids have passed to both another time and other content

    @property
    def new_games(self) -> int:
        return int(self._next_game - self.first_new)

    def keys(self, source: int) -> pl.DataFrame:
        """Give a source's stored games in the form that `diff` compares."""
        keys = self.db.frame("log.keys", source=source)
        return with_line_ups(keys, self.db.frame("log.aliases", source=source), "game")

    def apply(self, source: int, changes: Changes, batches: Iterable[Encoded]) -> None:
        """Make the source's games what `changes` says, taking the new ones from `batches`."""
        shift = _undated_shift(changes.kept)
        moved = pl.col("time_key") != _placed(pl.col("time_key_new"), source, shift)
        rewritten = pl.concat([changes.corrected, changes.unchanged.filter(moved)])
        differ = (pl.col(name) != pl.col(f"{name}_new") for name in ("time_key", "content_hash"))
        self.unlike += changes.corrected.filter(
            HAS_ID, pl.col("time_key") < UNDATED, *differ
        ).height
        lost = pl.concat([changes.corrected.select("game"), changes.removed.select("game")])
        if lost.height:
            self.db.run("log.drop_voids_of_twins", source=source, lost=lost)
        self.delete(pl.concat([rewritten["game"], changes.removed["game"]]))
        self._reorder(changes.unchanged.filter(~moved), changes.kept)
        wanted = pl.col("ordinal").is_in(
            pl.concat([rewritten["ordinal_new"], changes.added["ordinal"]]).implode()
        )
        self.take_from(batches, source, wanted, changes.unchanged.filter(~moved), shift)

    def take_from(
        self,
        batches: Iterable[Encoded],
        source: int,
        wanted: pl.Expr,
        staying: pl.DataFrame,
        shift: int,
    ) -> None:
        """Append the `wanted` games, and give those that are `staying` their new context."""
        other_context = pl.col("context_hash").ne_missing(pl.col("context_hash_new"))
        renewed = self._clear_context(staying.filter(other_context))
        for batch in batches:
            self._add_context(batch.context, renewed)
            self.append(source, [Encoded(*(table.filter(wanted) for table in batch))], shift)

    def append(self, source: int, batches: Iterable[Encoded], shift: int = 0) -> None:
        """Add games to a source. Undated ones go `shift` places later than their ordinals say."""
        for games, participants, context in batches:
            numbers = self._numbers(games.height) + np.arange(games.height)
            games = games.with_columns(_placed(pl.col("time_key"), source, shift), game=numbers)
            self.db.append("_ogive.game_log", games, source=source)
            sizes = games["participants"].to_numpy()
            of_game = {name: np.repeat(games[name].to_numpy(), sizes) for name in _OF_GAME}
            rows = participants.drop("ordinal").with_columns(**of_game)
            self.db.append("_ogive.participant_log", rows)
            self._add_context(context, games)

    def delete(self, games: pl.Series) -> None:
        if len(games):
            chosen = games.to_frame("game")
            self.deleted.append(self.db.frame("log.counting", chosen=chosen, before=self.first_new))
            self.db.run("log.delete", chosen=chosen)
            self.touch(self.deleted[-1])
            self.only_grew = False

    def forget(self, source: int) -> None:
        """Remove a source from the store, with its games."""
        self.delete(self.db.frame("log.keys", source=source)["game"])
        for statement in ("sources.forget", "sources.clear_rejects", "log.drop_previous"):
            self.db.run(statement, source=source)

    def touch(self, games: pl.DataFrame, rerate: bool = False) -> None:
        """Mark that the order of each pool has changed from the earliest of these games on."""
        self.only_grew &= games.is_empty()
        for pool, time_key in games.group_by("pool").agg(pl.col("time_key").min()).rows():
            self.db.run("partitions.replan_from", pool=pool, time_key=time_key, rerate=rerate)

    def restore_previous(self, source: int) -> None:
        """Put back the version of a source that `log.save_previous` has saved."""
        self.delete(self.db.frame("log.keys", source=source)["game"])
        first, last = self.db.rows("log.previous_numbers", source=source)[0]
        offset = self._numbers(last - first + 1) - first
        self.db.run("log.restore_previous", source=source, offset=offset)

    def _clear_context(self, pairs: pl.DataFrame) -> pl.DataFrame:
        """Drop the context of games that stay, and give them with their new ordinals."""
        if pairs.height:
            self.db.run("log.clear_context", pairs=pairs.select("game", "context_hash_new"))
            self.touch(pairs, rerate=True)
        return pairs.select(*_OF_GAME, ordinal="ordinal_new")

    def _add_context(self, context: pl.DataFrame, games: pl.DataFrame) -> None:
        if context.height and games.height:
            keys = games.select("ordinal", *_OF_GAME)
            rows = context.join(keys, on="ordinal", maintain_order="left").drop("ordinal")
            self.db.append("_ogive.context_log", rows)

    def _reorder(self, staying: pl.DataFrame, kept: pl.DataFrame) -> None:
        """Give the games that stay their new places in the file. Kept ones go before the first."""
        ordinal, new = pl.col("ordinal"), pl.col("ordinal_new")
        before_file = ordinal - 1 - ordinal.max().clip(lower_bound=-1)
        kept = kept.filter(~HAS_ID | (ordinal >= 0))  # a game with an id is not ordered by place
        kept = kept.with_columns(ordinal_new=before_file, line_new="line", mark_new="mark")
        places = pl.concat([staying, kept], how="diagonal").sort("ordinal")
        out_of_turn = (new < new.shift()).over("pool", "time_key")
        self.touch(places.filter(~HAS_ID).filter(out_of_turn))
        differs = [pl.col(name).ne_missing(pl.col(f"{name}_new")) for name in _PLACE]
        places = places.filter(pl.any_horizontal(differs))
        if places.height:
            self.db.run("log.move", places=places.select("game", *(f"{n}_new" for n in _PLACE)))

    def _numbers(self, games: int) -> int:
        """Reserve numbers for so many games, and give the first."""
        self._next_game += games
        return int(self._next_game - games)


def _placed(time_key: pl.Expr, source: int, shift: int) -> pl.Expr:
    return time_key + (time_key >= UNDATED).cast(pl.Int64) * ((source << SOURCE_SHIFT) + shift)


def _undated_shift(kept: pl.DataFrame) -> int:
    """Count the places by which undated games go after those that have left their source."""
    places = kept.filter(pl.col("time_key") >= UNDATED)["time_key"] % (1 << SOURCE_SHIFT)
    return int(places.to_numpy().max(initial=-1)) + 1

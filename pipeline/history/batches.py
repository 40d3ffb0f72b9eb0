"""Loads a stretch of a pool's games as the flat arrays that kernels read."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Games, Ints

from ..records.time_keys import PER_DAY, UNDATED
from ..store.database import Database
from .order import in_order, sources_by_name
from .partitions import Partition
from .pool_names import PoolNames

# A query or a commit for every partition would cost more than rating it, so partitions are loaded
# and stored together, up to about this many participants.
BATCH_PARTICIPANTS = 500_000


class GameBatch(NamedTuple):
    """Games in order, with what ties them back to the store."""

    games: Games
    game: Ints  # per game: its number in the log
    time_key: Ints  # per game
    made_up_id: pl.Series  # per game
    side: Ints  # per team
    own_alias: Ints  # per participant: the alias, or -1 if it was merged into another name

    def between(self, start: int, stop: int) -> "GameBatch":
        """The games `start` to `stop - 1`."""
        games, teams = slice(start, stop), self.games.team_start[[start, stop]]
        return GameBatch(
            self.games.between(start, stop),
            self.game[games],
            self.time_key[games],
            self.made_up_id[games],
            self.side[slice(*teams)],
            self.own_alias[slice(*self.games.participant_start[teams])],
        )


class BatchLoader:
    """Reads one pool."""

    def __init__(self, db: Database, pool: int) -> None:
        self._db, self._pool = db, pool
        self.pool_names = PoolNames.load(db, pool)
        self._source_rank = {source: rank for rank, source in enumerate(sources_by_name(db))}

    def batched(self, partitions: Sequence[Partition]) -> Iterator[Sequence[Partition]]:
        """Runs of partitions that are to be loaded together."""
        participants = max(
            BATCH_PARTICIPANTS, len(self.pool_names.player) // 2
        )  # each batch copies the whole state
        most = participants / self._db.value("partitions.participants_per_game", pool=self._pool)
        start = games = 0
        for index, partition in enumerate(partitions):
            if games and games + partition.games > most:
                yield partitions[start:index]
                start, games = index, 0
            games += partition.games
        if games:
            yield partitions[start:]

    def load(self, first: int, last: int) -> GameBatch:
        """The games that count from the time key `first` to the time key `last`; at least one."""
        return self.fetch(first, last)()

    def fetch(self, first: int, last: int) -> Callable[[], GameBatch]:
        """The partition of `load` that needs the database. Gives the rest, for any thread to do."""
        where = {"pool": self._pool, "first": first, "last": last}
        games = self._db.frame("partitions.games", **where)
        found = self._db.run("partitions.participants", **where).fetchnumpy()
        participants = {name: np.asarray(column) for name, column in found.items()}
        return lambda: _arrange(in_order(games, self._source_rank), participants, self.pool_names)


def _arrange(
    games: pl.DataFrame, participants: dict[str, np.ndarray], pool_names: PoolNames
) -> GameBatch:
    """Sort participants by game, team and name, which hides the order of the source's rows."""
    number, time_key = _ints(games["game"]), _ints(games["time_key"])
    index = _index_in(number, participants["game"])
    if (index < 0).any():
        participants, index = (
            {name: participants[name][index >= 0] for name in participants},
            index[index >= 0],
        )
    sizes = _ints(games["participants"])
    game_start = np.concatenate([[0], np.cumsum(sizes)])

    place = pool_names.place[participants["alias"]]
    if np.array_equal(participants["side"], participants["participant"]):
        order = np.argsort(index * len(pool_names.place) + place, kind="stable")
        participant_start = np.arange(len(order) + 1)
    else:
        team = game_start[index] + participants["side"]
        first_name = np.full(len(team), len(pool_names.place))
        np.minimum.at(first_name, team, place)
        order = np.lexsort((place, index * len(pool_names.place) + first_name[team]))
        participant_start = np.append(np.flatnonzero(np.diff(team[order], prepend=-1)), len(order))
    leader = order[participant_start[:-1]]
    sign = np.where(games["lower_is_better"].to_numpy(), -1.0, 1.0)[index]
    alias = participants["alias"][order]
    arrays = Games(
        team_start=participant_start.searchsorted(game_start),
        day=np.where(time_key < UNDATED, time_key / PER_DAY, np.nan),
        mode=_ints(games["mode"]),
        variant=_ints(games["variant"]),
        participant_start=participant_start,
        home=participants["home"][leader],
        rank=participants["rank"][leader].astype(np.int64),
        team_score=(participants["team_score"] * sign)[leader],
        player=pool_names.player[alias],
        score=(participants["score"] * sign)[order],
        weight=participants["weight"][order],
        dnf=participants["dnf"][order],
    )
    own = np.where(pool_names.own[alias], alias, -1).astype(np.int64)
    return GameBatch(
        arrays, number, time_key, games["made_up_id"], participants["side"][leader], own
    )


def _index_in(numbers: Ints, wanted: Ints) -> Ints:
    """Where each of `wanted` is among the distinct `numbers`, or -1."""
    low, high = min(numbers.min(), wanted.min()), max(numbers.max(), wanted.max())
    if high - low < 8 * len(numbers):  # as when games came in order; a table beats a search
        table = np.full(high - low + 1, -1)
        table[numbers - low] = np.arange(len(numbers))
        return np.asarray(table[wanted - low])
    order = np.argsort(numbers, kind="stable")
    at = order[np.minimum(numbers[order].searchsorted(wanted), len(order) - 1)]
    return np.where(numbers[at] == wanted, at, -1)


def _ints(column: pl.Series) -> Ints:
    return column.to_numpy().astype(np.int64)

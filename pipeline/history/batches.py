"""Loads a stretch of a pool's games as the flat arrays that kernels read."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import NO_CONTEXT, Floats, Games, Ints, no_values

from ..records.time_keys import PER_DAY, UNDATED
from ..store.database import Database
from .order import in_order, source_ranks
from .partitions import Partition
from .pool_names import PoolNames

if TYPE_CHECKING:
    from cdn_engine.rating.model import Model

# A query or a commit for every partition would cost more than rating it, so partitions are loaded
# and stored together, up to about this many participants.
BATCH_PARTICIPANTS = 500_000

_Arrays = dict[str, np.ndarray]


class GameBatch(NamedTuple):
    """Games in order, with what ties them back to the store."""

    games: Games
    columns: tuple[str, ...]  # of the games' context
    side: Ints  # per team
    own_alias: Ints  # per participant: the alias's code, or -1 if it was merged into another name
    game: Ints  # per game, like all below: its number in the log
    time_key: Ints
    made_up_id: pl.Series
    position: Ints
    partition_id: Ints

    def between(self, start: int, stop: int) -> "GameBatch":
        """Give the games `start` to `stop - 1`."""
        games, teams = self.games, self.games.team_start[[start, stop]]
        own_alias = self.own_alias[slice(*games.participant_start[teams])]
        per_game = (getattr(self, name)[start:stop] for name in self._fields[4:])
        side = self.side[slice(*teams)]
        return GameBatch(games.between(start, stop), self.columns, side, own_alias, *per_game)


def as_read_by(model: "Model", games: Games, columns: Sequence[str]) -> Games:
    """Give games whose context has these columns with just the columns that a model reads."""
    return games.with_columns([columns.index(c) if c in columns else -1 for c in model.context])


class BatchLoader:
    """Reads one pool. A player's number in a batch is their place in `pool_names`."""

    def __init__(self, db: Database, pool: int, pool_names: PoolNames | None = None) -> None:
        self._db, self._pool, self._source_ranks = db, pool, source_ranks(db)
        self.pool_names = pool_names or PoolNames.load(db, pool)

    def batches(self, partitions: Sequence[Partition]) -> Iterator[Callable[[], GameBatch]]:
        """Fetch the partitions, a few at a time. Each batch comes as the rest of the work on it,
        which needs no database, and so can be done by any thread."""
        most = max(BATCH_PARTICIPANTS, len(self.pool_names.player) / 2)  # a batch copies the state
        if len(partitions) > 2:
            most /= self._db.value("partitions.participants_per_game", pool=self._pool)
        start = 0
        for stop in range(1, len(partitions) + 1):
            first = partitions[start]
            if stop == len(partitions) or partitions[stop].end - first.first_position > most:
                yield self._fetch(
                    first.first_time_key, partitions[stop - 1].last_time_key, partitions[start:stop]
                )
                start = stop

    def load(self, first: int, last: int) -> Games:
        """Load the games that count from one time key to another; at least one."""
        return self._fetch(first, last, [])().games

    def _fetch(
        self, first: int, last: int, partitions: Sequence[Partition]
    ) -> Callable[[], GameBatch]:
        where = {"pool": self._pool, "first": first, "last": last}
        games = self._db.frame("partitions.games", **where)
        rows = self._arrays("partitions.participants", where)
        values = self._arrays("partitions.context", where) if self.pool_names.context else {}
        return partial(self._arrange, games, rows, values, partitions)

    def _arrays(self, statement: str, where: dict[str, int]) -> _Arrays:
        found = self._db.run(statement, **where).fetchnumpy()
        return {name: np.asarray(column) for name, column in found.items()}

    def _context(self, values: _Arrays, number: Ints, game: Ints, alias: Ints) -> Floats:
        """Lay the values out by participant, each of whom has a `game` among `number`."""
        codes = np.array(list(self.pool_names.context.values()))
        table = no_values(len(game), len(codes))
        if len(values["game"]):
            keys = (game << 32) + alias
            order = np.argsort(keys, kind="stable")
            index = _index_in(number, values["game"])
            counts = index >= 0
            row = order[keys[order].searchsorted(((index << 32) + values["alias"])[counts])]
            column = 2 * _index_in(codes, values["context"])[counts]
            table[row, column] = values["label"][counts]
            table[row, column + 1] = values["number"][counts]
        return table

    def _arrange(
        self, games: pl.DataFrame, rows: _Arrays, values: _Arrays, partitions: Sequence[Partition]
    ) -> GameBatch:
        """Sort participants by game, team and name, which hides the order of the source's rows."""
        games, names = in_order(games, self._source_ranks), self.pool_names
        number, time_key = _ints(games["game"]), _ints(games["time_key"])
        index = _index_in(number, rows["game"])
        if (index < 0).any():  # the rows of games that do not count
            rows, index = {name: rows[name][index >= 0] for name in rows}, index[index >= 0]
        game_start = np.concatenate([[0], np.cumsum(_ints(games["participants"]))])

        alias = _index_in(names.codes, rows["alias"])
        place, places = names.place[alias], len(names.place)
        if np.array_equal(rows["side"], rows["participant"]):
            order = np.argsort(index * places + place, kind="stable")
            starts = np.arange(len(order) + 1)
        else:
            team = game_start[index] + rows["side"]
            first_name = np.full(len(team), places)
            np.minimum.at(first_name, team, place)
            order = np.lexsort((place, index * places + first_name[team]))
            starts = np.append(np.flatnonzero(np.diff(team[order], prepend=-1)), len(order))
        leader, alias = order[starts[:-1]], alias[order]
        sign = np.where(games["lower_is_better"].to_numpy(), -1.0, 1.0)[index]
        arrays = Games(
            team_start=starts.searchsorted(game_start),
            day=np.where(time_key < UNDATED, time_key / PER_DAY, np.nan),
            mode=_ints(games["mode"]),
            variant=_ints(games["variant"]),
            participant_start=starts,
            home=rows["home"][leader],
            rank=rows["rank"][leader].astype(np.int64),
            team_score=(rows["team_score"] * sign)[leader],
            player=names.player[alias],
            score=(rows["score"] * sign)[order],
            weight=rows["weight"][order],
            dnf=rows["dnf"][order],
            context=self._context(values, number, index[order], names.codes[alias])
            if values
            else NO_CONTEXT,
        )
        own = np.where(names.own[alias], names.codes[alias], -1)
        position = np.arange(games.height) + (partitions[0].first_position if partitions else 0)
        partition = (
            np.repeat([p.partition_id for p in partitions], [p.games for p in partitions])
            if partitions
            else position
        )
        per_game = number, time_key, games["made_up_id"], position, partition
        return GameBatch(arrays, tuple(names.context), rows["side"][leader], own, *per_game)


def _index_in(numbers: Ints, wanted: Ints) -> Ints:
    """Find where each of `wanted` is among the distinct `numbers`, or -1."""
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

"""Loads a stretch of a pool's games as the flat arrays that kernels read."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Games, Ints

from ..intake.ledger import sources_by_name
from ..records.time_keys import PER_DAY, UNDATED
from ..store.database import Database
from .order import in_order
from .plan import Partition
from .roster import Roster

# A query or a commit for every partition would cost more than rating it, so partitions are loaded
# and stored together, up to about this many seats.
SPAN_SEATS = 500_000


class Span(NamedTuple):
    """Games in order, with what ties them back to the store."""

    games: Games
    game: Ints  # per game: its number in the log
    moment: Ints  # per game
    made_up_id: pl.Series  # per game
    side: Ints  # per team
    own_spelling: Ints  # per seat: the spelling, or -1 if it was merged into another name

    def between(self, start: int, stop: int) -> "Span":
        """The games `start` to `stop - 1`."""
        games, teams = slice(start, stop), self.games.team_start[[start, stop]]
        return Span(
            self.games.between(start, stop),
            self.game[games],
            self.moment[games],
            self.made_up_id[games],
            self.side[slice(*teams)],
            self.own_spelling[slice(*self.games.seat_start[teams])],
        )


class SpanLoader:
    """Reads one pool."""

    def __init__(self, db: Database, pool: int) -> None:
        self._db, self._pool = db, pool
        self.roster = Roster.load(db, pool)
        self._source_rank = {source: rank for rank, source in enumerate(sources_by_name(db))}

    def batched(self, partitions: Sequence[Partition]) -> Iterator[Sequence[Partition]]:
        """Runs of partitions that are to be loaded together."""
        seats = max(SPAN_SEATS, len(self.roster.player) // 2)  # each span copies the whole state
        most = seats / self._db.value("partitions.seats_per_game", pool=self._pool)
        start = games = 0
        for index, partition in enumerate(partitions):
            if games and games + partition.games > most:
                yield partitions[start:index]
                start, games = index, 0
            games += partition.games
        if games:
            yield partitions[start:]

    def load(self, first: int, last: int) -> Span:
        """The games that count from the moment `first` to the moment `last`; at least one."""
        return self.fetch(first, last)()

    def fetch(self, first: int, last: int) -> Callable[[], Span]:
        """The part of `load` that needs the database. Gives the rest, for any thread to do."""
        where = {"pool": self._pool, "first": first, "last": last}
        games = self._db.frame("partitions.games", **where)
        found = self._db.run("partitions.seats", **where).fetchnumpy()
        seats = {name: np.asarray(column) for name, column in found.items()}
        return lambda: _arrange(in_order(games, self._source_rank), seats, self.roster)


def _arrange(games: pl.DataFrame, seats: dict[str, np.ndarray], roster: Roster) -> Span:
    """Sort seats by game, team and name, which hides the order of the source's rows."""
    number, moment = _ints(games["game"]), _ints(games["moment"])
    index = _index_in(number, seats["game"])
    if (index < 0).any():
        seats, index = {name: seats[name][index >= 0] for name in seats}, index[index >= 0]
    sizes = _ints(games["seats"])
    game_start = np.concatenate([[0], np.cumsum(sizes)])

    place = roster.place[seats["spelling"]]
    if np.array_equal(seats["side"], seats["seat"]):
        order = np.argsort(index * len(roster.place) + place, kind="stable")
        seat_start = np.arange(len(order) + 1)
    else:
        team = game_start[index] + seats["side"]
        first_name = np.full(len(team), len(roster.place))
        np.minimum.at(first_name, team, place)
        order = np.lexsort((place, index * len(roster.place) + first_name[team]))
        seat_start = np.append(np.flatnonzero(np.diff(team[order], prepend=-1)), len(order))
    leader = order[seat_start[:-1]]
    sign = np.where(games["lower_is_better"].to_numpy(), -1.0, 1.0)[index]
    spelling = seats["spelling"][order]
    arrays = Games(
        team_start=seat_start.searchsorted(game_start),
        day=np.where(moment < UNDATED, moment / PER_DAY, np.nan),
        mode=_ints(games["mode"]),
        variant=_ints(games["variant"]),
        seat_start=seat_start,
        home=seats["home"][leader],
        rank=seats["rank"][leader].astype(np.int64),
        team_score=(seats["team_score"] * sign)[leader],
        player=roster.player[spelling],
        score=(seats["score"] * sign)[order],
        weight=seats["weight"][order],
        dnf=seats["dnf"][order],
    )
    own = np.where(roster.own[spelling], spelling, -1).astype(np.int64)
    return Span(arrays, number, moment, games["made_up_id"], seats["side"][leader], own)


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

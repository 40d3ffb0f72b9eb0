"""What the store says of each player that no model keeps: a row of counts for each."""

import numpy as np

from cdn_engine.rating.games import Ints

from ..partitioning.spans import Span
from ..records.time_keys import EARLIEST

GAMES = 0
LAST_MOMENT = 1
SPELLING = 2  # the first under which they played, or -1


def grow(tally: Ints | None, players: int) -> Ints:
    have = 0 if tally is None else len(tally)
    fresh = np.tile(np.array([0, EARLIEST, -1]), (players - have, 1))
    return fresh if tally is None else np.concatenate([tally, fresh])


def add(tally: Ints, span: Span) -> None:
    games, moment, spelling = span.games, span.moment, span.own_spelling
    np.add.at(tally[:, GAMES], games.player, 1)
    seats = np.diff(games.seat_start[games.team_start])
    np.maximum.at(tally[:, LAST_MOMENT], games.player, np.repeat(moment, seats))
    unnamed = np.flatnonzero((tally[games.player, SPELLING] < 0) & (spelling >= 0))
    players, first = np.unique(games.player[unnamed], return_index=True)
    tally[players, SPELLING] = spelling[unnamed[first]]

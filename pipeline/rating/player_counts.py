"""What the store says of each player that no model keeps: a row of counts for each."""

import numpy as np

from cdn_engine.rating.games import Ints

from ..history.batches import GameBatch
from ..records.time_keys import EARLIEST

GAMES = 0
LAST_TIME_KEY = 1
ALIAS = 2  # the first under which they played, or -1


def fresh(players: int) -> Ints:
    return np.tile(np.array([0, EARLIEST, -1]), (players, 1))


def add(player_counts: Ints, batch: GameBatch) -> None:
    games, time_key, alias = batch.games, batch.time_key, batch.own_alias
    np.add.at(player_counts[:, GAMES], games.player, 1)
    participants = np.diff(games.participant_start[games.team_start])
    np.maximum.at(player_counts[:, LAST_TIME_KEY], games.player, np.repeat(time_key, participants))
    unnamed = np.flatnonzero((player_counts[games.player, ALIAS] < 0) & (alias >= 0))
    players, first = np.unique(games.player[unnamed], return_index=True)
    player_counts[players, ALIAS] = alias[unnamed[first]]

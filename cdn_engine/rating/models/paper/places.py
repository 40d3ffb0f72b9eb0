"""Finishing places as the paper counts them: levels that rise from 1 for last place."""

from typing import NamedTuple

import numpy as np

from ...games import Games, Ints


class Places(NamedTuple):
    """A team's level is in (behind, through]: tied teams share the union of their levels."""

    order: Ints  # the teams, game by game, from last to first
    behind: Ints  # for each of those, how many finished behind it
    through: Ints  # and how many not ahead of it


def places_of(games: Games) -> Places:
    first = np.repeat(games.team_start[:-1], np.diff(games.team_start))
    order = np.lexsort((-games.rank, first))
    fresh = (np.diff(first, prepend=-1) != 0) | (np.diff(games.rank[order], prepend=0) != 0)
    ends, tie = np.append(np.flatnonzero(fresh), len(order)), np.cumsum(fresh)
    return Places(order, ends[tie - 1] - first, ends[tie] - first)

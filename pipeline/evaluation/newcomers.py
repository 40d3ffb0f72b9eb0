"""Finds the teams of newcomers, and scores the pairs that they are in."""

import numpy as np

from cdn_engine.rating.games import Flags, Floats, Games, Ints
from cdn_engine.rating.scoring import Scores, score

from .results import NEWCOMER_GAMES


def new_teams(games: Games, played: Ints) -> Flags:
    """The teams of which half or more are newcomers. `played` counts each player's earlier games,
    and is brought up to date."""
    earlier = played[games.player]
    participants = np.flatnonzero(earlier < NEWCOMER_GAMES)
    participants = participants[np.argsort(games.player[participants], kind="stable")]
    players = games.player[participants]
    earlier[participants] += np.arange(len(participants)) - players.searchsorted(players)
    played += np.bincount(games.player, minlength=len(played))
    new = np.add.reduceat(earlier < NEWCOMER_GAMES, games.participant_start[:-1], dtype=np.int64)
    return np.asarray(2 * new >= np.diff(games.participant_start))


def score_newcomers(games: Games, forecast: Floats, new: Flags, group: Ints, groups: int) -> Scores:
    """Score the pairs that have a `new` team, in the games that have one."""
    has_new = np.logical_or.reduceat(new, games.team_start[:-1])
    return score(games, forecast, np.where(has_new, group, -1), groups, among=new)

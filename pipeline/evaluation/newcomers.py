"""Finds the teams of newcomers, and scores the pairs that they are in."""

import numpy as np

from cdn_engine.rating.games import Flags, Floats, Games, Ints
from cdn_engine.rating.scoring import MAX_STRIDES, Scores, score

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
    new = np.add.reduceat(earlier < NEWCOMER_GAMES, games.seat_start[:-1], dtype=np.int64)
    return np.asarray(2 * new >= np.diff(games.seat_start))


def score_newcomers(games: Games, forecast: Floats, new: Flags, group: Ints, groups: int) -> Scores:
    """The pairs with a `new` team: all pairs, less those among the other teams.

    Fields so large that their pairs are sampled are passed over, since the difference of two
    samples would be mostly noise.
    """
    others_start = np.concatenate([[0], np.cumsum(~new)])[games.team_start]
    teams = np.diff(games.team_start)
    group = np.where((np.diff(others_start) < teams) & (teams // 2 <= MAX_STRIDES), group, -1)
    everyone = score(games, forecast, group, groups)
    # Scoring reads only the teams of a game and their ranks.
    others = games._replace(team_start=others_start, rank=games.rank[~new])
    among_others = score(others, forecast[~new], group, groups)
    rest = Scores._make(np.subtract(a, b) for a, b in zip(everyone, among_others, strict=True))
    return rest._replace(games=everyone.games)

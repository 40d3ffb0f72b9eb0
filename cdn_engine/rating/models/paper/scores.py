"""The players' own scores, which are the variables X_k of the model."""

import numpy as np

from ...games import Games

MAX_TEAM = 64
"""A team costs the square of its size in convolutions."""


def with_own_scores(games: Games) -> Games:
    """The games, with a lone player's score taken from their team's where it is not given.

    Raises ValueError for a game with no player's score at all, or with too large a team.
    """
    if not games.size:
        return games
    sizes = np.diff(games.participant_start)
    alone = np.repeat(np.where(sizes == 1, games.team_score, np.nan), sizes)
    score = np.where(np.isnan(games.score), alone, games.score)
    if np.logical_and.reduceat(
        np.isnan(score), games.participant_start[games.team_start[:-1]]
    ).any():
        raise ValueError(
            "The model paper needs per-player scores, and a game has none. "
            "Give each player's `score`, or use the model cdn, which also rates from ranks."
        )
    if sizes.max() > MAX_TEAM:
        raise ValueError(
            f"The model paper takes teams of up to {MAX_TEAM}, and one has {sizes.max()} players. "
            "Use the model cdn."
        )
    return games._replace(score=score)

"""Tells when undated games were sorted by who played, so that their order is not one of time."""

import numpy as np

from cdn_engine.rating.games import Games

GAMES_LOOKED_AT = 5_000
_LEAST_GAMES, _LEAST_PLAYERS = 100, 8
_STREAK = 6  # games in a row, which is more than a winner who stays on is likely to last

HINT = (
    "These games have no dates, and look sorted by who played. A rating follows its player's "
    "latest games, so that order bends the table. If the players do not change, as programs do "
    "not, pass --static: the table is then the same in any order."
)


def looks_sorted(games: Games) -> bool:
    """Whether most games repeat the line-up before them, or lie within one player's streak."""
    game = np.repeat(np.arange(games.size), np.diff(games.participant_start[games.team_start]))
    _, player, counts = np.unique(games.player, return_inverse=True, return_counts=True)
    if games.size < _LEAST_GAMES or len(counts) < _LEAST_PLAYERS or 2 * counts.max() > games.size:
        return False
    keys = player * (games.size + _STREAK) + game
    before = [np.isin(keys - back, keys) for back in range(1, _STREAK)]
    repeats = np.bincount(game, ~before[0]) == 0
    in_streak = np.bincount(game, np.all(before, axis=0)) > 0
    is_crowded = 3 * len(game) > games.size * len(counts)  # most players are in most games
    return not is_crowded and bool((repeats | in_streak).mean() > 0.5)

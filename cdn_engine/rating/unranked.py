"""Tells losers who were not ranked from teams that drew.

Many records name only the winner of a field, or its first few. The others then share the last
place, but they did not draw: all that is known is that they were behind those who were ranked.
"""

import math

from ..compiling import step
from .games import Games

_NO_PLACE = -(2**62)


@step
def unranked_place(games: Games, game: int) -> int:
    """Return the rank that losers who were not ranked have in this game: the last one, in a field
    that has a winner and no scores. In any other game, return a rank that no team has."""
    first, stop = games.team_start[game], games.team_start[game + 1]
    if stop - first < 3 or not math.isnan(games.team_score[first]):
        return _NO_PLACE
    best = worst = games.rank[first]
    for team in range(first + 1, stop):
        best, worst = min(best, games.rank[team]), max(worst, games.rank[team])
    return int(worst) if best < worst else _NO_PLACE


@step
def are_unranked(games: Games, place: int, a: int, b: int) -> bool:
    """Whether the result says nothing of two teams' order. Two who dropped out did tie."""
    if games.rank[a] != place or games.rank[b] != place:
        return False
    return not (games.dnf[games.participant_start[a]] or games.dnf[games.participant_start[b]])

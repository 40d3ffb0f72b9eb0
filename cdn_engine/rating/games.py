"""Games as flat arrays with offsets: what every rating kernel reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]


class Games(NamedTuple):
    """Games of one pool, in the order in which they are rated.

    Game `g` has the teams `team_start[g]:team_start[g + 1]`, and team `t` has the seats
    `seat_start[t]:seat_start[t + 1]`; both start at 0. A game has two teams or more, and no player
    twice. Players within a team, and teams by their first player, are in order of name, never of
    result. Codes of players, modes and variants are arbitrary: no result may depend on them. Arrays
    are contiguous and writable, so that numba compiles one signature.
    """

    team_start: Ints
    day: Floats  # per game: days since 1970, NaN if undated
    mode: Ints  # per game: a code; 0 is "no mode"
    variant: Ints  # per game: a code; 0 is "no variant"
    seat_start: Ints
    home: Flags  # per team
    rank: Ints  # per team, a result: lower is better, equal is a tie, gaps mean nothing
    team_score: Floats  # per team, a result: higher is better; NaN for all teams or for none
    player: Ints  # per seat: a code
    score: Floats  # per seat, a result: higher is better, NaN if unknown
    weight: Floats  # per seat, a result: share of the game played, 0 to 1
    dnf: Flags  # per seat, a result

    @property
    def size(self) -> int:
        """The number of games."""
        return len(self.day)

    def between(self, start: int, stop: int) -> "Games":
        """The games `start` to `stop - 1`, sharing memory with these."""
        team_start = self.team_start[start : stop + 1]
        seat_start = self.seat_start[team_start[0] : team_start[-1] + 1]
        games = slice(start, stop)
        teams = slice(team_start[0], team_start[-1])
        seats = slice(seat_start[0], seat_start[-1])
        return Games(
            team_start=team_start - team_start[0],
            day=self.day[games],
            mode=self.mode[games],
            variant=self.variant[games],
            seat_start=seat_start - seat_start[0],
            home=self.home[teams],
            rank=self.rank[teams],
            team_score=self.team_score[teams],
            player=self.player[seats],
            score=self.score[seats],
            weight=self.weight[seats],
            dnf=self.dnf[seats],
        )

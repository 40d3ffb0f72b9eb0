"""The forecast of one game, as a caller sees it."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..forecast import Chances, pair_chances, two_team_chances
from ..games import Floats
from ..matchups.placings import place_chances, win_chances


class Forecast:
    """Chances for one game, with the teams in the order in which they were given.

    `win` is each team's chance of being first alone, and `draw` is the chance of a shared first
    place. Together they sum to 1.

    `linked` is False if no chain of games joins some of the players to the others. Nothing has then
    measured the two groups against each other, and the chances are a guess.
    """

    teams: tuple[tuple[Any, ...], ...]
    win: tuple[float, ...]
    draw: float
    linked: bool

    def __init__(
        self, given: Sequence[tuple[Any, ...]], order: Sequence[int], rows: Floats, linked: bool
    ) -> None:
        # Sums run over the teams in order of name, so that the order given changes no bit.
        self.teams, self.linked = tuple(given), linked
        self._rows, self._order = rows, order
        if len(given) == 2:
            win, self.draw, loss = two_team_chances(rows)
            self.win = (loss, win) if order[0] else (win, loss)
        else:
            wins = np.minimum(win_chances(rows), 1.0).tolist()
            self.draw = max(1.0 - sum(wins), 0.0)
            self.win = tuple([wins[row] for row in self._row_of])

    @cached_property
    def _row_of(self) -> list[int]:
        return sorted(range(len(self._order)), key=self._order.__getitem__)

    @cached_property
    def places(self) -> tuple[tuple[float, ...], ...]:
        """`places[team][0]` is the team's chance of first place, and so on. Ties are settled by
        lot, so the chances of each team, and of each place, sum to 1."""
        if len(self.win) == 2:
            first, second = (win + 0.5 * self.draw for win in self.win)
            return (first, second), (second, first)
        return tuple(map(tuple, place_chances(self._rows)[self._row_of].tolist()))

    def pair(self, a: int, b: int) -> Chances:
        """The chances (`win`, `draw`, `loss`) that team `a` ends above, level with or below `b`."""
        positions = range(len(self.teams))
        if a == b or a not in positions or b not in positions:
            raise ValueError(f"The pair is {a!r} and {b!r}; give two positions in `teams`, from 0.")
        return pair_chances(self._rows, self._row_of[a], self._row_of[b])

    def __repr__(self) -> str:
        unlinked = "" if self.linked else ", linked=False"
        wins = ", ".join(f"{win:.4f}" for win in self.win)
        return f"Forecast(teams={self.teams}, win=({wins}), draw={self.draw:.4f}{unlinked})"

"""What the baselines share: a mean and a variance for each player, and a count of draws.

No baseline learns how common draws are, and only TrueSkill forecasts them. So that none is
handicapped, all keep a running rate of draws for each mode. It shapes no skill.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ....compiling import step
from ...fitting import fit
from ...forecast import COLUMNS, DRAW_FALL, MEAN, VARIANCE
from ...games import Floats, Games, Ints
from ...model import Model, Progress, Rated, State
from ...unranked import are_unranked, unranked_place

SKILL_MEAN, SKILL_VARIANCE = 1, 2  # columns of State.players
_DRAWS, _CLOSE_PAIRS = 0, 1  # columns of State.modes
_UNPLAYED_MODE = (0.5, 5.0)  # as if one pair in ten had drawn, over five pairs
_MOST_DRAWS = 0.95


class Kernels(NamedTuple):
    """A baseline's own arithmetic. Both functions take an instance of `params` first."""

    params: type
    rate: Callable[[Any, State, Games, Rated], None]
    forecast: Callable[[Any, State, Games, int, int, Floats], None]  # from one game up to another


class Baseline(Model):
    """The state of a classic rating system, and the calls of its kernels."""

    kernels: ClassVar[Kernels]
    newcomer: ClassVar[tuple[float, ...]] = (0.0, 0.0, 1.0)  # a fresh row of State.players

    def __init__(self, params: Mapping[str, float] | None = None) -> None:
        super().__init__(params)
        self._params = self.kernels.params(**self.params)

    def _rate(self, state: State, games: Games) -> Rated:
        rated = Rated.empty(games)
        self.kernels.rate(self._params, state, games, rated)
        return rated

    def forecast(self, state: State, games: Games) -> Floats:
        forecast = np.empty((len(games.home), len(COLUMNS)))
        self.kernels.forecast(self._params, state, games, 0, games.size, forecast)
        return forecast

    def _grow(self, state: State, players: int, modes: Sequence[str], variants: int) -> State:
        return state._replace(
            players=_with_rows(state.players, players, self.newcomer),
            modes=_with_rows(state.modes, len(modes), _UNPLAYED_MODE),
            variants=_with_rows(state.variants, variants, ()),
        )

    def fitted(
        self, games: Games, modes: Sequence[str], seed: int = 0, progress: Progress | None = None
    ) -> Self:
        return fit(self, games, modes, seed, progress)

    def skills(self, state: State, players: Ints | None = None) -> tuple[Floats, Floats]:
        rows = state.players if players is None else state.players[players]
        return rows[:, SKILL_MEAN].copy(), np.sqrt(rows[:, SKILL_VARIANCE])

    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        state.players[player, [SKILL_MEAN, SKILL_VARIANCE]] = mean, sd * sd


def _with_rows(table: Floats, rows: int, fresh: tuple[float, ...]) -> Floats:
    missing, table = rows - len(table), table.reshape(len(table), len(fresh))
    return np.vstack([table, np.tile(fresh, (missing, 1))]) if missing > 0 else table


@step
def draw_rate(modes: Floats, mode: int) -> float:
    """The chance that equals draw."""
    return min(float(modes[mode, _DRAWS] / modes[mode, _CLOSE_PAIRS]), _MOST_DRAWS)


@step
def count_draws(modes: Floats, games: Games, game: int, forecast: Floats) -> None:
    """Count draws between neighbours by name, each pair weighted as `pair_chances` weights it."""
    mode, last = games.mode[game], unranked_place(games, game)
    for a in range(games.team_start[game], games.team_start[game + 1] - 1):
        if not are_unranked(games, last, a, a + 1):
            gap = forecast[a, MEAN] - forecast[a + 1, MEAN]
            variance = forecast[a, VARIANCE] + forecast[a + 1, VARIANCE]
            modes[mode, _DRAWS] += games.rank[a] == games.rank[a + 1]
            modes[mode, _CLOSE_PAIRS] += math.exp(-DRAW_FALL * gap * gap / variance)


@step
def most_teams(team_start: Ints) -> int:
    """The number of teams in the largest game."""
    most = 0
    for game in range(len(team_start) - 1):
        most = max(most, team_start[game + 1] - team_start[game])
    return most

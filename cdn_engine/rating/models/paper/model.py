"""The published model behind the interface of every model."""

import math
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from ...forecast import COLUMNS
from ...games import Floats, Games, Ints
from ...model import Model, Parameter, Progress, Rated, State
from . import kernel
from .parameters import PARAMETERS, Settings, describe_cutpoint, read_cutpoints
from .places import places_of
from .scores import with_own_scores
from .skill import CURVE, SKILL_MEAN, SKILL_SD, make_grid, set_gaussian


class Paper(Model):
    """A skill is a whole CDF over scores, which each game multiplies by a message of DSP.

    It can therefore never fall. The model knows nothing of time, home, weights or dropping out.
    """

    name = "paper"
    parameters = PARAMETERS

    def __init__(self, params: Mapping[str, float] | None = None) -> None:
        super().__init__(params)
        self._settings = Settings._make(self.params[name] for name in Settings._fields)
        self._cutpoints = read_cutpoints(self.params)
        self._grid = make_grid(self._settings, round(self.params["points"]))

    @classmethod
    def describe(cls, name: str) -> Parameter:
        """Besides those listed, there are `cutpoint_1:MODE`, `cutpoint_2:MODE` and so on."""
        return describe_cutpoint(name) or super().describe(name)

    def _grow(self, state: State, players: int, modes: Sequence[str], variants: int) -> State:
        known = state.players.reshape(-1, CURVE + len(self._grid))
        if players > len(known):
            newcomer = np.zeros(known.shape[1])
            set_gaussian(newcomer, self._grid, self._settings.mu, self._settings.beta)
            known = np.vstack([known, np.tile(newcomer, (players - len(known), 1))])
        widest = max(map(len, self._cutpoints.values()), default=1)
        cutpoints = np.full((len(modes), widest), np.nan)
        for row, mode in zip(cutpoints, modes, strict=True):
            own = self._cutpoints.get(mode, [])
            row[: len(own)] = own
        return state._replace(players=known, modes=cutpoints, variants=np.zeros((variants, 1)))

    def _check(self, games: Games) -> None:
        with_own_scores(games)

    def _rate(self, state: State, games: Games) -> Rated:
        rated = Rated.empty(games)
        kernel.rate(
            self._settings, self._grid, state, with_own_scores(games), places_of(games), rated
        )
        return rated

    def forecast(self, state: State, games: Games) -> Floats:
        rows = np.empty((len(games.home), len(COLUMNS)))
        kernel.forecast(self._settings, state.players, games, 0, games.size, rows)
        return rows

    def skills(self, state: State, players: Ints | None = None) -> tuple[Floats, Floats]:
        rows = slice(None) if players is None else players
        return state.players[rows, SKILL_MEAN].copy(), state.players[rows, SKILL_SD].copy()

    def from_noise_units(self, mean: float, sd: float) -> tuple[float, float]:
        unit = self._settings.scale
        return mean * unit / math.hypot(1.0, sd), sd * unit  # its forecasts read no sd

    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        set_gaussian(state.players[player], self._grid, float(mean), float(sd))

    def skill_functions(self, state: State) -> tuple[Floats, Floats]:
        # Rounding alone can make a sum of rising curves fall in its last digit.
        return self._grid.copy(), np.maximum.accumulate(np.exp(state.players[:, CURVE:]), axis=1)

    def with_cutpoints(self, games: Games, modes: Sequence[str]) -> Self:
        """This model with each mode's cutpoints regressed on `games`, and nothing else changed."""
        from .cutpoints import with_cutpoints  # late, since it loads SciPy

        return with_cutpoints(self, with_own_scores(games), modes)

    def fitted(
        self, games: Games, modes: Sequence[str], seed: int = 0, progress: Progress | None = None
    ) -> Self:
        from .fitting import fit  # late, since it loads SciPy

        return fit(self, with_own_scores(games), modes, progress or (lambda _: None))

"""The published model behind the interface of every model."""

from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from ..forecast import COLUMNS
from ..games import Floats, Games
from ..model import Model, Parameter, Progress, Rated, State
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

    def grow(self, state: State | None, players: int, modes: Sequence[str], variants: int) -> State:
        known = np.empty((0, CURVE + len(self._grid))) if state is None else state.players
        if players > len(known):
            newcomer = np.empty(known.shape[1])
            set_gaussian(newcomer, self._grid, self._settings.mu, self._settings.beta)
            known = np.vstack([known, np.tile(newcomer, (players - len(known), 1))])
        widest = max(map(len, self._cutpoints.values()), default=1)
        cutpoints = np.full((len(modes), widest), np.nan)
        for row, mode in zip(cutpoints, modes, strict=True):
            own = self._cutpoints.get(mode, [])
            row[: len(own)] = own
        return State(known, cutpoints, np.zeros((variants, 1)), np.zeros(1))

    def rate(self, state: State, games: Games) -> Rated:
        rated = Rated.empty(games)
        kernel.rate(
            self._settings, self._grid, state, with_own_scores(games), places_of(games), rated
        )
        return rated

    def forecast(self, state: State, games: Games) -> Floats:
        rows = np.empty((len(games.home), len(COLUMNS)))
        kernel.forecast(self._settings, state.players, games, 0, games.size, rows)
        return rows

    def skills(self, state: State) -> tuple[Floats, Floats]:
        return state.players[:, SKILL_MEAN].copy(), state.players[:, SKILL_SD].copy()

    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        set_gaussian(state.players[player], self._grid, float(mean), float(sd))

    def skill_functions(self, state: State) -> tuple[Floats, Floats]:
        # Rounding alone can make a sum of rising curves fall in its last digit.
        return self._grid.copy(), np.maximum.accumulate(np.exp(state.players[:, CURVE:]), axis=1)

    def with_cutpoints(self, games: Games, modes: Sequence[str]) -> Self:
        """This model with each mode's cutpoints regressed on `games`, and nothing else changed."""
        from .cutpoints import fit_cutpoints

        cutpoints = fit_cutpoints(with_own_scores(games), modes, self._settings.noise)
        return type(self)({p.name: self.params[p.name] for p in PARAMETERS} | cutpoints)

    def fitted(
        self, games: Games, modes: Sequence[str], seed: int = 0, progress: Progress | None = None
    ) -> Self:
        from .fitting import fit

        return fit(self, with_own_scores(games), modes, progress or (lambda _: None))

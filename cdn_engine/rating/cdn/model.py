"""The `cdn` model behind the common interface."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..forecast import COLUMNS
from ..games import Floats, Games
from ..model import Drift, Model, Rated, State
from .kernel import play
from .parameters import PARAMETERS
from .records import fields
from .state import MAX_SLOTS, OFFSET_WIDTH, PLAYER_WIDTH, SCALE_WIDTH, SCALES_WIDTH, Mode, Player

_SETTINGS = np.dtype([(parameter.name, float) for parameter in PARAMETERS], align=True)
_COLUMN = {name: column for column, name in enumerate(fields(Player))}
_NO_SEATS = np.empty(0)


class Cdn(Model):
    """Gaussian skills, updated by DSP along a chain of the teams in finishing order."""

    name = "cdn"
    parameters = PARAMETERS

    def __init__(self, params: Mapping[str, float] | None = None) -> None:
        super().__init__(params)
        self._settings = np.array([tuple(self.params.values())], _SETTINGS)

    def grow(self, state: State | None, players: int, modes: Sequence[str], variants: int) -> State:
        old = state or State(np.empty((0, 0)), np.empty((0, 0)), np.empty((0, 0)), np.empty(0))
        slots = min(max(len(modes) - 1, 0), MAX_SLOTS)
        table = _enlarged(old.players, players, PLAYER_WIDTH + slots * OFFSET_WIDTH)
        fresh = table[len(old.players) :]
        fresh[:, _COLUMN["day"]] = math.nan
        self._start(fresh, 0.0, 1.0)
        return State(
            table,
            _enlarged(old.modes, max(len(modes), 1), len(fields(Mode)) + 2 * SCALE_WIDTH),
            _enlarged(old.variants, max(variants, 1), (slots + 1) * SCALES_WIDTH),
            old.pool,
        )

    def rate(self, state: State, games: Games) -> Rated:
        rated = Rated.empty(games)
        play(self._settings, *state[:3], games, True, *rated)
        return rated

    def forecast(self, state: State, games: Games) -> Floats:
        rows = np.empty((len(games.home), len(COLUMNS)))
        play(self._settings, *state[:3], games, False, rows, _NO_SEATS, _NO_SEATS)
        return rows

    def skills(self, state: State) -> tuple[Floats, Floats]:
        table = state.players
        return table[:, _COLUMN["mean"]].copy(), np.sqrt(table[:, _COLUMN["variance"]])

    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        row = state.players[player : player + 1]
        row[:, PLAYER_WIDTH:] = 0.0
        self._start(row, min(max(mean, -1e12), 1e12), min(max(sd, 1e-12), 1e12) ** 2)

    @property
    def drift(self) -> Drift:
        return Drift(self.params["drift_per_day"] ** 2, 2.0)

    def _start(self, rows: Floats, mean: float, variance: float) -> None:
        form_variance = self.params["form"] ** 2 * min(variance, 1.0)
        rows[:, _COLUMN["mean"]] = mean
        rows[:, _COLUMN["variance"]] = variance
        rows[:, _COLUMN["form"]] = 0.0
        rows[:, _COLUMN["form_variance"]] = rows[:, _COLUMN["covariance"]] = form_variance


def _enlarged(table: Floats, rows: int, columns: int) -> Floats:
    if rows <= table.shape[0] and columns <= table.shape[1]:
        return table
    larger = np.zeros((max(rows, table.shape[0]), max(columns, table.shape[1])))
    larger[: table.shape[0], : table.shape[1]] = table
    return larger

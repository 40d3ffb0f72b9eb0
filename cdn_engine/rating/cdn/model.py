"""The `cdn` model behind the common interface."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..games import Floats, Games, Ints
from ..model import Drift, Model, Rated, State
from .conditions import MODE_WIDTH, VARIANT_WIDTH, Mode
from .field import working_space
from .kernel import play
from .mishap import terms_needed, worst_surprise
from .parameters import PARAMETERS
from .records import fields
from .skill import MAX_MODES, MAX_VARIANCE, OFFSET_WIDTH, PLAYER_WIDTH, YEAR, Offset, Player

_COLUMN = {name: column for column, name in enumerate(fields(Player))}
_MODE_GAMES = fields(Mode).index("games")
_OFFSETS = {
    name: slice(PLAYER_WIDTH + column, None, OFFSET_WIDTH)
    for column, name in enumerate(fields(Offset))
}


class Cdn(Model):
    """Gaussian skills, updated by DSP along a chain of the teams in finishing order."""

    name = "cdn"
    parameters = PARAMETERS

    def __init__(self, params: Mapping[str, float] | None = None) -> None:
        super().__init__(params)
        p = self._in_effect = dict(self.params)
        for name in ("drift_per_game", "drift_per_day", "form"):
            p[name] *= p["volatility"]
        p["form"] = math.tanh(p["form"])  # it is a part of a newcomer's sd of 1
        derived = terms_needed(p["h_rho"]), worst_surprise(p["h_offset"], p["h_width"])
        self._settings = np.array([[*p.values(), *derived]])

    def grow(self, state: State | None, players: int, modes: Sequence[str], variants: int) -> State:
        old = state or State(np.empty((0, 0)), np.empty((0, 0)), np.empty((0, 0)), np.empty(0))
        slots = min(max(len(modes) - 1, 0), MAX_MODES)
        table = _enlarged(old.players, players, PLAYER_WIDTH + slots * OFFSET_WIDTH)
        fresh = table[len(old.players) :]
        fresh[:, _COLUMN["day"]] = math.nan
        self._start(fresh, 0.0, 1.0)
        return State(
            table,
            _enlarged(old.modes, max(len(modes), 1), MODE_WIDTH),
            _enlarged(old.variants, max(variants, 1), (slots + 1) * VARIANT_WIDTH),
            old.pool,
        )

    def rate(self, state: State, games: Games) -> Rated:
        return self._play(state.players, state, games, True)

    def forecast(self, state: State, games: Games) -> Floats:
        # The kernel ages the skills that it reads, so each seat gets a copy of its player.
        copies = state.players.take(games.player, axis=0)
        games = games._replace(player=np.arange(len(copies)))
        if len(state.modes) > 1 and not state.modes[0, _MODE_GAMES]:
            state = state._replace(modes=state.modes.copy())  # `start_no_mode` will write to it
        return self._play(copies, state, games, False).forecast

    def skills(self, state: State) -> tuple[Floats, Floats]:
        table = state.players
        return table[:, _COLUMN["mean"]].copy(), np.sqrt(table[:, _COLUMN["variance"]])

    def mode_offsets(self, state: State) -> tuple[Ints, Ints, Floats]:
        modes, means = state.players[:, _OFFSETS["mode"]], state.players[:, _OFFSETS["mean"]]
        used = np.nonzero(modes)
        return used[0].astype(np.int64), modes[used].astype(np.int64), means[used]

    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        row = state.players[player : player + 1]
        row[:, PLAYER_WIDTH:] = 0.0
        self._start(row, mean, sd * sd)

    @property
    def drift(self) -> Drift:
        """The lasting drift, plus the renewal of form spread evenly over about a year."""
        p = self._in_effect
        renewal = p["form"] ** 2 / (p["form_days"] + YEAR)
        return Drift(p["drift_per_day"] ** 2 + renewal, MAX_VARIANCE)

    def misfit(self, state: State) -> float:
        """Forecasts hardly change if all skills are stretched, so the unit is held to its meaning:
        the players together are spread as widely as a newcomer's skill is unsure."""
        mean, sd = self.skills(state)
        tolerance = math.sqrt(0.1**2 + 2.0 / len(mean))  # the second term is sampling error
        return math.log(np.var(mean) + np.mean(sd * sd)) / tolerance

    def _play(self, players: Floats, state: State, games: Games, learn: bool) -> Rated:
        teams, rated = len(games.home), Rated.empty(games)
        most = teams if len(games.day) < 2 else int(np.diff(games.team_start).max())
        space = working_space(most)
        play(
            self._settings,
            players,
            state.modes,
            state.variants,
            tuple(games),
            *space,
            learn,
            *rated,
        )
        return rated

    def _start(self, rows: Floats, mean: float, variance: float) -> None:
        form_variance = self._in_effect["form"] ** 2 * min(variance, 1.0)
        rows[:, _COLUMN["mean"]] = mean
        rows[:, _COLUMN["variance"]] = variance
        rows[:, _COLUMN["form"]] = rows[:, _COLUMN["home"]] = 0.0
        rows[:, _COLUMN["form_variance"]] = rows[:, _COLUMN["covariance"]] = form_variance
        # A skill that is well known is no beginner's: it counts as the games it would take.
        rows[:, _COLUMN["games"]] = 10.0 * max(1.0 / variance - 1.0, 0.0)


def _enlarged(table: Floats, rows: int, columns: int) -> Floats:
    if rows <= table.shape[0] and columns <= table.shape[1]:
        return table
    larger = np.zeros((max(rows, table.shape[0]), max(columns, table.shape[1])))
    larger[: table.shape[0], : table.shape[1]] = table
    return larger

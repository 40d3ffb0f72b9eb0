"""The `cdn` model behind the common interface."""

import math
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from ...context import Effects
from ...duels import DuelTerms, GameDrift, PlayerTerms, PoolTerms
from ...forecast import DRAW, MEAN, VARIANCE
from ...games import Floats, Games, Ints, solo_games
from ...model import Model, Parameter, Prepared, Progress, Rated, State
from ...records import fields
from . import block, calls, columns, tables
from .conditions import DNF_PRIOR, Mode
from .field import NO_NOTES, working_space
from .fitting import fit
from .mishap import terms_needed, worst_surprise
from .parameters import PARAMETERS
from .reading_effects import column_record, effects_in
from .rereading import read_again
from .skill import MAX_MODES, MAX_VARIANCE, PLAYER_WIDTH, form_kept
from .tables import COLUMN, MODE_GAMES, OFFSETS, POOL
from .trace import Trace, blank_notes
from .upgrading import FORMER_SETTINGS, upgraded_players, with_caps

_PRODUCTS_A_PARTICIPANT = 3000
_CHANGES = ("volatility", "rust", "decline", "novice", "company", "entry_drift")
_GAMES_AT_ONCE = 50_000
_CHOSEN_BY_A_FIT = ("joint_size", "offsets_kept")


class Cdn(Model):
    """Gaussian skills, updated by DSP along a chain of the teams in finishing order."""

    name = "cdn"
    parameters = PARAMETERS

    def __init__(self, params: Mapping[str, float] | None = None) -> None:
        self.context = columns.columns_in(params or {})
        defaults = [columns.column_defaults(column) for column in self.context]
        super().__init__({k: v for each in defaults for k, v in each.items()} | dict(params or {}))
        p = self.in_effect = {each.name: self.params[each.name] for each in PARAMETERS}
        p |= dict.fromkeys(_CHANGES if self.is_static else (), 0.0)
        for name in ("drift_per_game", "drift_per_day", "form"):
            p[name] *= p["volatility"]
        p["form"] = math.tanh(p["form"])  # it is a part of a newcomer's sd of 1
        # Joint skills move with others' games, which could undo what `wins_never_lower` promises.
        self._capacity = round(p["joint_size"]) if p["joint"] and not p["wins_never_lower"] else 0
        mishaps = terms_needed(p["h_rho"]), worst_surprise(p["h_offset"], p["h_width"])
        derived = *mishaps, form_kept(1.0 / p["form_games"]), 1.0 / p["form_days"], self._capacity
        lasting = {f"memory:{column}": math.inf for column in self.context if self.is_static}
        of_columns = columns.column_settings(self.params | lasting, self.context)
        self._settings = np.array([[*p.values(), *derived, *of_columns]])

    @classmethod
    def describe(cls, name: str) -> Parameter:
        return columns.column_parameter(name) or super().describe(name)

    @property
    def free(self) -> list[Parameter]:
        of_columns = (columns.free_parameters(self.params, column) for column in self.context)
        return [*super().free, *(parameter for each in of_columns for parameter in each)]

    def with_context(self, names: Sequence[str]) -> Self:
        params = {name: self.params[name] for name in self.in_effect}
        for column in names:
            defaults = columns.column_defaults(column)
            params |= {name: self.params.get(name, value) for name, value in defaults.items()}
        return type(self)(params)

    def effects(self, state: State) -> Effects:
        return effects_in(state, self.params, self.context)

    def uses(self, column: str) -> bool:
        return bool(columns.free_parameters(self.params, column))

    def has_numbers(self, state: State, column: int) -> bool:
        return column_record(state, column)["numbers"] > 0

    @property
    def settings(self) -> dict[str, float]:
        return {k: value for k, value in super().settings.items() if k not in _CHOSEN_BY_A_FIT}

    @property
    def is_static(self) -> bool:
        return bool(self.params["static"])

    def traced(self, state: State, games: Games) -> tuple[Rated, Trace]:
        """Do as `rate` does, and also note what a smoother needs."""
        notes = blank_notes(games)
        rated = calls.run(self._settings, state, self._begin(state, games), True, notes)
        return rated, Trace.of(notes, games)

    def offsets(self, state: State, games: Games) -> Floats:
        """Return all of each team's mean performance that is not skill, as `state` has it."""
        parts = []
        for start in range(0, games.size, _GAMES_AT_ONCE):
            some = games.between(start, min(start + _GAMES_AT_ONCE, games.size))
            self._look_ahead(state, some, notes := blank_notes(some))
            parts.append(Trace.of(notes, some).offset)
        return np.concatenate(parts)

    def readings(
        self,
        start: State,
        games: Games,
        trace: Trace,
        forecast: Floats,
        mean: Floats,
        variance: Floats,
    ) -> tuple[Floats, Floats]:
        """Return the value and the precision of each game's reading of each team's skill, if that
        skill had this mean and variance. `start` is the state from before the games."""
        space = working_space(int(np.diff(games.team_start).max()), 0, 0, 0)
        tables, teams = (start.modes.copy(), start.variants.copy()), (mean, variance, *trace[:2])
        value, precision = np.empty((2, len(mean)))
        read_again(self._settings, *tables, tuple(games), space, forecast, teams, value, precision)
        return value, precision

    def set_means(self, state: State, players: Ints, means: Floats) -> None:
        """Move these players' skills, and leave all else that is known of them."""
        state.players[players, COLUMN["mean"]] += means - self.skills(state, players)[0]

    def is_joint(self, state: State) -> bool:
        return bool(self._capacity and not state.pool[0, POOL["dissolved"]])

    def forecast(self, state: State, games: Games) -> Floats:
        return self._look_ahead(state, games)[1].forecast

    def prepared(self, state: State, game: Games) -> Prepared:
        self._check(game)
        return calls.prepared(self._settings, state, game)

    def skills(self, state: State, players: Ints | None = None) -> tuple[Floats, Floats]:
        """Joint skills are given at the pool's present, and independent ones as they were after
        the player's last game."""
        rows = self._rows_to_show(state, players)
        return rows[:, COLUMN["mean"]].copy(), np.sqrt(rows[:, COLUMN["variance"]])

    def present_skills(self, state: State, players: Ints) -> tuple[Floats, Floats]:
        """Return these players' skills, moved on to the pool's present."""
        return self.present_skills_in(state, solo_games(players, False))

    def present_skills_in(self, state: State, games: Games) -> tuple[Floats, Floats]:
        """Return the same for the participants of games that are at hand, which is quicker."""
        days = np.full(len(games.day), state.present)
        skills = self._look_ahead(state, Games(games.team_start, days, *games[2:]))[1]
        return skills.mean, np.sqrt(skills.sd)

    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        row, column = state.players[player], COLUMN
        variance = sd * sd
        if self.is_joint(state):
            # The skill moves with the pool's level. Before any game there is none to be tied to,
            # and a loading of exactly 0 would mark a newcomer.
            loading = 1.0 if state.pool[0, POOL["players"]] else 1e-12
            state.slots[block.LAST_SEEN, int(row[column["slot"]])] = block.FREE
            row[column["slot"]], row[column["loading"]] = block.LEVEL, loading
            row[column["moved"]] = state.slots[block.MOVED, block.LEVEL]
        row[PLAYER_WIDTH:] = 0.0
        tables.start_at(row[np.newaxis], mean, variance, self.in_effect["form"])
        row[column["day"]] = state.present
        # A skill that is well known is no beginner's: it counts as the games it would take.
        row[column["games"]] = max(row[column["games"]], 10.0 * (1.0 / variance - 1.0))

    def fitted(
        self, games: Games, modes: Sequence[str], seed: int = 0, progress: Progress | None = None
    ) -> Self:
        return fit(self, games, modes, seed, progress)

    def from_noise_units(self, mean: float, sd: float) -> tuple[float, float]:
        p = self.params
        return mean * p["beta"] / p["sharpness"], sd * p["beta"] / math.sqrt(p["doubt"])

    def duel_terms(self, state: State, players: Ints) -> DuelTerms:
        p, rows = self.in_effect, self._rows_to_show(state, players)
        of = {name: rows[:, column] for name, column in COLUMN.items()}
        terms = PlayerTerms(
            mean=of["mean"],
            sd=np.sqrt(of["variance"]),
            solo_mean=of["mean"],
            solo_variance=p["doubt"] * of["variance"] + p["beta"] ** 2,
            solo_mishap=(p["dnf_prior"] + of["dnfs"]) / (p["dnf_prior"] + of["expected_dnfs"]),
            home_mean=of["mean"] + of["home"],
            day=of["day"],
            form=of["form"],
            form_variance=of["form_variance"],
            form_covariance=of["covariance"],
        )
        if not self.is_joint(state):
            return DuelTerms(self._pool_terms(state), terms)
        # About the level, a player in the block is their slot less the level's, and one outside it
        # is a multiple of the level's.
        size = int(state.pool[0, POOL["slots"]]) + 1
        covariance = block.dense_covariance(state.slots, state.covariance, size)
        covariance[1:] -= covariance[block.LEVEL]
        covariance[:, 1:] -= covariance[:, [block.LEVEL]]
        slot = of["slot"].astype(np.int64)
        loading = np.where(slot == block.LEVEL, of["loading"] - 1.0, 1.0)
        return DuelTerms(
            self._pool_terms(state), terms._replace(slot=slot, loading=loading), covariance
        )

    def game_drift(self) -> GameDrift:
        p = self.in_effect
        return GameDrift(p["drift_per_game"] ** 2, form_kept(1.0 / p["form_games"]))

    def renumbered(self, state: State, players: Ints) -> State:
        state = super().renumbered(state, players)._replace(slots=state.slots.copy())
        if self.is_joint(state):
            slots = state.players[:, COLUMN["slot"]].astype(np.int64)
            state.slots[block.OWNER, slots] = np.arange(len(players))
        return state

    @classmethod
    def upgraded_params(cls, params: Mapping[str, float]) -> dict[str, float]:
        return FORMER_SETTINGS | dict(params)

    def upgraded_state(self, arrays: Sequence[Floats], present: float) -> State:
        state, p = super().upgraded_state(arrays, present), self.params
        return state._replace(
            players=upgraded_players(state.players, p["novice"], p["novice_games"]),
            modes=with_caps(state.modes, state.modes.shape[1]),
            variants=with_caps(state.variants),
            pool=np.zeros((1, block.POOL_WIDTH)),
        )

    def check_state(self, state: State) -> None:
        super().check_state(state)
        tables.check(state, len(self.context), self.is_joint(state))

    def mode_offsets(self, state: State) -> tuple[Ints, Ints, Floats]:
        modes, means = state.players[:, OFFSETS["key"]], state.players[:, OFFSETS["mean"]]
        used = np.nonzero(modes > 0)
        return used[0].astype(np.int64), modes[used].astype(np.int64), means[used]

    def work(self, games: Games) -> int:
        alone = int(len(games.player) * (1.0 + 0.25 * len(self.context)))
        if not self._capacity:
            return alone
        # A game changes the block by a term for each team, and for each own score, but one.
        first = games.participant_start[games.team_start]
        own_scores = np.add.reduceat(~np.isnan(games.score), first[:-1])
        terms = np.maximum(np.diff(games.team_start), own_scores) - 1
        debuts = np.sort(np.unique(games.player, return_index=True)[1])
        slots = np.minimum(debuts.searchsorted(first[1:]), self._capacity)
        return 2 * alone + int(terms @ (slots * (slots + 100))) // _PRODUCTS_A_PARTICIPANT

    def misfit(self, state: State) -> float:
        """Forecasts hardly change if all skills are stretched, so the unit is held to its meaning:
        the players together are spread as widely as a newcomer's skill is unsure."""
        mean, sd = self.skills(state)
        tolerance = math.sqrt(0.1**2 + 2.0 / len(mean))  # the second term is sampling error
        return math.log(np.var(mean) + np.mean(sd * sd)) / tolerance

    def _pool_terms(self, state: State) -> PoolTerms:
        """What the pool has learned of games with no mode, read off a newcomer's forecast."""
        p = self.in_effect
        alone = type(self)(self.params | {"joint": 0}).with_context(())
        newcomer = alone.grow(state._replace(players=state.players[:0]), 1, [""], 1)
        (row,) = alone.forecast(newcomer, solo_games(np.zeros(1, np.int64), True))
        played = state.modes[:, MODE_GAMES]
        mode = dict(
            zip(
                fields(Mode),
                state.modes[0 if played[0] else played.argmax()].tolist(),
                strict=False,
            )
        )
        return PoolTerms(
            draw=float(row[DRAW]),
            home=float(row[MEAN]),
            sharpness=math.sqrt((p["doubt"] + p["beta"] ** 2) / row[VARIANCE]),
            doubt=p["doubt"],
            dnf=mode["dnfs"] / (mode["participants"] + DNF_PRIOR),
            dnf_skill=p["dnf_skill"],
            level=mode["level"],
            drift_per_day=p["drift_per_day"] ** 2,
            drift_cap=MAX_VARIANCE,
            form_variance=p["form"] ** 2,
            form_days=p["form_days"],
            rust=p["rust"],
            decline=p["decline"],
        )

    def _grow(self, state: State, players: int, modes: Sequence[str], variants: int) -> State:
        state = tables.grown(state, players, len(modes), variants, self.in_effect["form"])
        capacity = self._capacity if self.is_joint(state) else 0
        return tables.with_block(state, capacity, bool(self.context))

    def _grow_context(self, state: State, modes: int, labels: int) -> State:
        keyed = sum(self.params[f"offsets:{column}"] > 0 for column in self.context)
        most = max(round(self.params["offsets_kept"]), keyed) + MAX_MODES if keyed else 0
        offsets = min(max(modes - 1, 0) + labels - 1, most)
        return tables.with_context(state, len(self.context), labels, offsets)

    def _check(self, games: Games) -> None:
        if games.context.shape[1] not in (0, 2 * len(self.context)):
            raise ValueError("The games do not have the context columns of the parameters.")

    def _rate(self, state: State, games: Games) -> Rated:
        return calls.run(self._settings, state, games, True)

    def _look_ahead(
        self, state: State, games: Games, notes: Floats = NO_NOTES
    ) -> tuple[Floats, Rated]:
        """Forecast games. Also return each participant's row, as it is on the day of the game."""
        rows = state.players.take(games.player, axis=0)
        modes = state.modes.copy() if calls.writes_to_modes(state) else state.modes
        own = state._replace(players=rows, modes=modes), games._replace(player=np.arange(len(rows)))
        return rows, calls.run(self._settings, *own, False, notes)

    def _rows_to_show(self, state: State, players: Ints | None) -> Floats:
        """Return players' rows, with the whole of each variance."""
        if not self.is_joint(state):
            return state.players if players is None else state.players[players]
        games = solo_games(np.arange(len(state.players)) if players is None else players, False)
        games.day[:] = state.present
        rows, skills = self._look_ahead(state, games)
        rows[:, COLUMN["variance"]] = skills.sd
        return rows

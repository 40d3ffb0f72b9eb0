"""The interface behind which every rating model stands."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar, NamedTuple, Self

import numpy as np

from .forecast import COLUMNS
from .games import Floats, Games, Ints

Progress = Callable[[float], None]
"""Is told the share of the work that is done."""


class Parameter(NamedTuple):
    """A number that shapes a model. A fit is pulled toward `default`, and `spread` says how far
    leagues typically differ from it; with a spread of 0 it is a setting, and is never fitted.
    One whose `low` is above 0 is fitted on a log scale, with a spread of `spread / default`."""

    name: str
    default: float
    low: float
    high: float
    spread: float
    meaning: str


class State(NamedTuple):
    """All that a model has learned of one pool. What the columns mean is the model's business.

    Stores keep states whole, so a change to their meaning must raise `Model.revision`.
    """

    players: Floats  # a row for each player code
    modes: Floats  # a row for each mode code
    variants: Floats  # a row for each variant code
    pool: Floats  # one dimension

    def copy(self) -> "State":
        return State(*(array.copy() for array in self))


class Rated(NamedTuple):
    """What rating a run of games gives."""

    forecast: Floats  # a row for each team, made before its game (see `forecast`)
    mean: Floats  # per seat, after the game
    sd: Floats  # per seat, after the game

    @classmethod
    def empty(cls, games: Games) -> "Rated":
        seats = len(games.player)
        return cls(np.empty((len(games.home), len(COLUMNS))), np.empty(seats), np.empty(seats))


class Drift(NamedTuple):
    """An idle player's variance grows by `per_day`, but not past `cap`."""

    per_day: float
    cap: float


class Model(ABC):
    """A rating model with its parameters. It holds no state, and can be pickled.

    Rating games in one call, or cut anywhere into several, gives the same bits.
    """

    name: ClassVar[str]
    revision: ClassVar[int] = 1
    parameters: ClassVar[tuple[Parameter, ...]]

    def __init__(self, params: Mapping[str, float] | None = None) -> None:
        """Parameters that are left out take their defaults. Raises ValueError for a bad one."""
        self.params = {parameter.name: parameter.default for parameter in self.parameters}
        for name, value in (params or {}).items():
            known = self.describe(name)
            if not (isinstance(value, int | float) and known.low <= value <= known.high):
                raise ValueError(
                    f"{self.name} parameter {name!r} is {value!r}; "
                    f"give a number from {known.low:g} to {known.high:g}."
                )
            self.params[name] = float(value)

    @classmethod
    def describe(cls, name: str) -> Parameter:
        """The parameter of that name."""
        for parameter in cls.parameters:
            if parameter.name == name:
                return parameter
        names = ", ".join(parameter.name for parameter in cls.parameters)
        raise ValueError(f"{cls.name} has no parameter {name!r}; use one of: {names}.")

    @abstractmethod
    def grow(self, state: State | None, players: int, modes: Sequence[str], variants: int) -> State:
        """`state` (None at the start), with fresh rows added up to these sizes. `modes` holds each
        code's name, "" for code 0. Rows that no game uses change no result."""

    @abstractmethod
    def rate(self, state: State, games: Games) -> Rated:
        """Forecast each game, then learn from it, changing `state` in place.

        Raises ValueError if the games lack something that the model needs.
        """

    @abstractmethod
    def forecast(self, state: State, games: Games) -> Floats:
        """The rows that `rate` would give for each game if it came next. Reads no result, changes
        nothing, and takes any number of teams to a game, also one, and a player more than once."""

    @abstractmethod
    def skills(self, state: State) -> tuple[Floats, Floats]:
        """Each player's mean and sd after their last game."""

    @abstractmethod
    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        """Replace one player's skill."""

    @property
    def drift(self) -> Drift:
        return Drift(0.0, math.inf)

    def mode_offsets(self, state: State) -> tuple[Ints, Ints, Floats]:
        """Player codes, mode codes, and what to add to that player's mean in that mode."""
        return np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0)

    def skill_functions(self, state: State) -> tuple[Floats, Floats] | None:
        """A grid and each player's CDF on it, from a model whose skills are not Gaussian."""
        return None

    def misfit(self, state: State) -> float:
        """How far a state is from what the model expects, in sds. A fit counts it against the
        parameters, which settles what forecasts alone leave open."""
        return 0.0

    def fitted(
        self, games: Games, modes: Sequence[str], seed: int = 0, progress: Progress | None = None
    ) -> Self:
        """This model with parameters fitted on `games`, in bounded work and reproducibly."""
        from .fitting import fit

        return fit(self, games, modes, seed, progress)

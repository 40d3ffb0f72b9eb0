"""The interface behind which every rating model stands."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ..compiling import borrowing_kernel
from .clock import advance, new_clock, present_of
from .components import GROUP, are_linked, components_of, is_sound, link, with_room
from .context import Effects
from .duels import DuelTerms, PlayerTerms, PoolTerms
from .forecast import COLUMNS, DRAW, MEAN, MISHAP, VARIANCE
from .games import Floats, Games, Ints, solo_games
from .records import prefetch

_LOOK_AHEAD = 24  # participants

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
    """All that a model has learned of one pool. Every model keeps `links`, `clock` and the first
    column of `players` in the same way; what the rest means is the model's business.

    Stores keep states whole, so a change to their meaning must raise `Model.revision`.
    """

    players: Floats  # a row for each player code
    modes: Floats  # a row for each mode code
    variants: Floats  # a row for each variant code
    pool: Floats  # a table of numbers that belong to no player, mode or variant
    effects: Floats  # of context
    slots: Floats  # with joint skills, a column for each skill that `covariance` covers
    covariance: Floats  # one dimension
    links: Floats  # see `components`
    clock: Floats  # see `clock`

    @classmethod
    def empty(cls) -> "State":
        return cls._make([*np.empty((6, 0, 0)), np.empty(0), np.empty(0), new_clock()])

    def copy(self) -> "State":
        return State(*(array.copy() for array in self))

    @property
    def present(self) -> float:
        """The pool's present, in days since 1970; NaN if no game had a date."""
        return present_of(self.clock)

    def components(self, players: Ints | list[int]) -> Ints:
        """Return a number for each of these players, which is equal for those who are linked by
        games. It is 0 for those who have not played."""
        return components_of(self.links, self.players[players, GROUP])

    def are_linked(self, players: Ints) -> bool:
        """Whether games link all those of these players who have played."""
        return are_linked(self.links, self.players, players)


class Rated(NamedTuple):
    """What rating a run of games gives."""

    forecast: Floats  # a row for each team, made before its game (see `forecast`)
    mean: Floats  # per participant, after the game
    sd: Floats  # per participant, after the game

    @classmethod
    def empty(cls, games: Games) -> "Rated":
        participants = len(games.player)
        return cls(
            np.empty((len(games.home), len(COLUMNS))),
            np.empty(participants),
            np.empty(participants),
        )


class Prepared(NamedTuple):
    """A model's `rate` and `forecast`, for one state and for whatever one `Games` holds when they
    are called. What `rate` returns holds only until the next call."""

    rate: Callable[[], Rated]
    forecast: Callable[[], Floats]


class Model(ABC):
    """A rating model with its parameters. It holds no state, and can be pickled.

    Rating games in one call, or cut anywhere into several, gives the same bits.
    """

    name: ClassVar[str]
    revision: ClassVar[int] = 2
    parameters: ClassVar[tuple[Parameter, ...]]
    context: tuple[str, ...] = ()
    """The columns that it reads, in the order in which `Games.context` must have them."""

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

    @property
    def settings(self) -> dict[str, float]:
        """The parameters that the user chooses, and a fit leaves alone."""
        return {p.name: self.params[p.name] for p in self.parameters if not p.spread}

    @property
    def free(self) -> list[Parameter]:
        """The parameters that a fit moves."""
        return [parameter for parameter in self.parameters if parameter.spread]

    def with_context(self, columns: Sequence[str]) -> Self:
        """Return this model for games with these columns, if it can read any. If they start with
        its own, its states can be grown for the new model."""
        return self

    def grow(
        self,
        state: State | None,
        players: int,
        modes: Sequence[str],
        variants: int,
        labels: int = 1,
    ) -> State:
        """Return `state` (None at the start), with fresh rows added up to these sizes. `modes`
        holds each code's name, "" for code 0. Rows that no game uses change no result."""
        state = self._grow(state or State.empty(), players, modes, variants)
        state = self._grow_context(state, len(modes), labels) if self.context else state
        return state._replace(links=with_room(state.links, state.players))

    def rate(self, state: State, games: Games) -> Rated:
        """Forecast each game, then learn from it, changing `state` in place.

        Raises ValueError if the games lack something that the model needs.
        """
        return self._rate(state, self._begin(state, games))

    def prepared(self, state: State, game: Games) -> Prepared:
        """Get ready to rate or forecast one game after another in the same arrays."""
        return Prepared(partial(self.rate, state, game), partial(self.forecast, state, game))

    def _begin(self, state: State, games: Games) -> Games:
        """Do the part of `rate` that all models share, and give the games with believed dates."""
        self._check(games)
        believed = np.empty(len(games.day))
        note_games(*noting_arguments(state, games, believed))
        return Games(games.team_start, believed, *games[2:])

    @abstractmethod
    def forecast(self, state: State, games: Games) -> Floats:
        """Return the rows that `rate` would give for each game if it came next. Reads no result,
        changes nothing, and takes any number of teams to a game, also one."""

    @abstractmethod
    def skills(self, state: State, players: Ints | None = None) -> tuple[Floats, Floats]:
        """Return the mean and the sd of these players' skills, or of all."""

    @abstractmethod
    def set_skill(self, state: State, player: int, mean: float, sd: float) -> None:
        """Replace one player's skill, so that `skills` returns this mean and sd."""

    @abstractmethod
    def fitted(
        self, games: Games, modes: Sequence[str], seed: int = 0, progress: Progress | None = None
    ) -> Self:
        """Return this model with parameters fitted on `games`, in bounded work and reproducibly."""

    @abstractmethod
    def from_noise_units(self, mean: float, sd: float) -> tuple[float, float]:
        """Convert a skill from a scale on which one player's performance has an sd of 1, so that
        the chances between two such players stay as they are."""

    def duel_terms(self, state: State, players: Ints) -> DuelTerms:
        """Return what a store keeps of these players, so that SQL can forecast their duels."""
        mean, sd = self.skills(state, players)
        away, home = (self.forecast(state, solo_games(players, at)) for at in (False, True))
        draw = float(away[0, DRAW]) if len(players) else 0.0
        rows = away[:, MEAN], away[:, VARIANCE], away[:, MISHAP], home[:, MEAN]
        return DuelTerms(PoolTerms(draw=draw), PlayerTerms(mean, sd, *rows))

    def renumbered(self, state: State, players: Ints) -> State:
        """Return a state in which these players have the codes 0, 1, and so on. They must include
        everyone who has played."""
        return state._replace(players=state.players[players])

    def check_state(self, state: State) -> None:
        """Raise ValueError if a state that was read from outside could lead a kernel astray."""
        if not is_sound(state.links, state.players[:, GROUP]):
            raise ValueError("its links between players are damaged")

    @classmethod
    def upgraded_params(cls, params: Mapping[str, float]) -> dict[str, float]:
        """Return the parameters that make this revision behave as revision 1 did with `params`."""
        return dict(params)

    def upgraded_state(self, arrays: Sequence[Floats], present: float) -> State:
        """Convert a state of revision 1, given as its `players`, `modes` and `variants`. It does
        not say who has met whom, so all its players count as linked."""
        players, modes, variants = arrays
        players, links = np.insert(players, GROUP, 1.0, axis=1), np.array([1.0, -1.0])
        return State.empty()._replace(
            players=players, modes=modes, variants=variants, links=links, clock=new_clock(present)
        )

    @property
    def is_static(self) -> bool:
        """Whether skills never change, so that the order of the games should not matter."""
        return False

    def is_joint(self, state: State) -> bool:
        """Whether a game can move the skills of players who are not in it."""
        return False

    def mode_offsets(self, state: State) -> tuple[Ints, Ints, Floats]:
        """Player codes, mode codes, and what to add to that player's mean in that mode."""
        return np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0)

    def effects(self, state: State) -> Effects:
        """Return what has been learned of the context."""
        return Effects.none()

    def uses(self, column: str) -> bool:
        """Whether this column of its context can change a forecast."""
        return False

    def has_numbers(self, state: State, column: int) -> bool:
        """Whether a game has given a number for this column of the context."""
        return False

    def skill_functions(self, state: State) -> tuple[Floats, Floats] | None:
        """A grid and each player's CDF on it, from a model whose skills are not Gaussian."""
        return None

    def work(self, games: Games) -> int:
        """Return about what it costs to rate these games, whose players are numbered from 0. The
        unit is one participant with an independent skill."""
        return len(games.player)

    def misfit(self, state: State) -> float:
        """How far a state is from what the model expects, in sds. A fit counts it against the
        parameters, which settles what forecasts alone leave open."""
        return 0.0

    @abstractmethod
    def _grow(self, state: State, players: int, modes: Sequence[str], variants: int) -> State:
        """Enlarge the model's own arrays, which are empty at the start."""

    def _grow_context(self, state: State, modes: int, labels: int) -> State:
        """Make room for the model's columns and for so many labels."""
        return state

    def _check(self, games: Games) -> None:  # noqa: B027
        """Raise ValueError if the model cannot rate these games."""

    @abstractmethod
    def _rate(self, state: State, games: Games) -> Rated:
        """Do the model's own part of `rate`."""


def noting_arguments(state: State, games: Games, believed: Floats) -> tuple[Any, ...]:
    """Return the arguments of `note_games`."""
    participants = games.team_start, games.participant_start, games.player
    return *participants, games.day, state.players, state.links, state.clock, believed


@borrowing_kernel
def note_games(
    team_start: Ints,
    participant_start: Ints,
    player: Ints,
    day: Floats,
    players: Floats,
    links: Floats,
    clock: Floats,
    believed: Floats,
) -> None:
    """Link each game's players, advance the clock, and fill in the day on which to rate it."""
    for game in range(len(day)):
        first = participant_start[team_start[game]]
        for ahead in range(first + _LOOK_AHEAD, min(first + _LOOK_AHEAD + 2, len(player))):
            prefetch(players, player[ahead], GROUP)
        link(players, links, player[first : participant_start[team_start[game + 1]]])
        believed[game] = advance(clock, day[game])

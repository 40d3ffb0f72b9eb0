"""What one game did to its players."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ..games import Floats, Games
from ..model import Model, Rated, State
from ..models.cdn import Cdn
from .names import LineUp, Name, Names
from .skill import Skill, as_skills

Kept = Floats | tuple[Floats, Floats]
"""Players' rows of the state, or their means and sds."""


class Change(NamedTuple):
    """A player's skill before and after a game, as `Rater.skill` gives it."""

    before: Skill
    after: Skill

    @property
    def points(self) -> float:
        """The rating points gained, or lost if they are negative."""
        return self.after.rating - self.before.rating


class Changes(Mapping[Any, Change]):
    """Each player's `Change`, by the name and in the order in which they were given. It is worked
    out when it is first read, so a caller who ignores it pays next to nothing."""

    def __init__(
        self,
        line_up: LineUp,
        known: Names,
        model: Model,
        state: State,
        earlier: Kept,
        later: Kept,
        games: list[int],
        forecast: Floats,
    ) -> None:
        self._parts = line_up, known, model, state, earlier, later, games
        self._forecast = forecast

    @cached_property
    def _changes(self) -> dict[Name, Change]:
        line_up, known, model, state, earlier, later, games = self._parts
        before = _skills(model, state, earlier, [count - 1 for count in games])
        changes = map(Change, before, _skills(model, state, later, games))
        by_key = dict(zip(line_up.keys, changes, strict=True))
        return {name: by_key[known.key(name)] for team in line_up.given for name in team}

    def __getitem__(self, player: Name) -> Change:
        return self._changes[player]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._changes)

    def __len__(self) -> int:
        return len(self._parts[0].keys)

    def __repr__(self) -> str:
        points = ", ".join(f"{name!r}: {change.points:+.1f}" for name, change in self.items())
        return f"Changes({{{points}}})"


def kept_before(model: Model, state: State, game: Games) -> Kept:
    """Keep what says the skills of a game's players, before it is rated. An independent skill is
    all in its row, but a joint one must be worked out now."""
    if model.is_joint(state) and isinstance(model, Cdn):
        return model.present_skills_in(state, game)
    return state.players.take(game.player, 0)


def kept_after(earlier: Kept, state: State, game: Games, rated: Rated) -> Kept:
    """Keep the same again, once the game is rated."""
    if type(earlier) is tuple:
        return rated.mean.copy(), rated.sd.copy()
    return state.players.take(game.player, 0)


def forecast_of(changes: Changes) -> Floats:
    """Return the game's forecast as a store keeps it, with the teams in the order given."""
    return changes._forecast[np.argsort(changes._parts[0].order)]


def _skills(model: Model, state: State, kept: Kept, games: list[int]) -> list[Skill]:
    if isinstance(kept, tuple):
        return as_skills(model, state, kept, games)
    own = state._replace(players=kept)
    return as_skills(model, own, model.skills(own), games)

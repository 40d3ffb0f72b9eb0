"""What one game did to its players."""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from ..games import Floats
from ..model import Model, State
from .names import LineUp, Name
from .prediction import Forecast
from .skill import Skill, as_skills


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
        key: Callable[[Name], str],
        skills: Callable[[], tuple[list[Skill], list[Skill]]],
        forecast: Floats,
        linked: bool,
    ) -> None:
        self._parts = line_up, key, skills, forecast, linked

    @cached_property
    def forecast(self) -> Forecast:
        """The forecast that was made before the result was known."""
        line_up, _, _, rows, linked = self._parts
        return Forecast(line_up, rows, linked)

    @cached_property
    def _changes(self) -> dict[Name, Change]:
        line_up, key, skills, *_ = self._parts
        by_key = dict(zip(line_up.keys, map(Change, *skills()), strict=True))
        return {name: by_key[key(name)] for team in line_up.given for name in team}

    def __getitem__(self, player: Name) -> Change:
        return self._changes[player]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._changes)

    def __len__(self) -> int:
        return len(self._parts[0].keys)

    def __repr__(self) -> str:
        points = ", ".join(f"{name!r}: {change.points:+.1f}" for name, change in self.items())
        return f"Changes({{{points}}})"


def skills_around(
    model: Model, state: State, earlier: Any, later: Any, games: list[int]
) -> tuple[list[Skill], list[Skill]]:
    """Return the skills before and after a game. Each is given as rows, or as means and sds."""

    def skills(kept: Any, counts: list[int]) -> list[Skill]:
        if isinstance(kept, tuple):
            return as_skills(model, state, kept, counts)
        own = state._replace(players=kept)
        return as_skills(model, own, model.skills(own), counts)

    return skills(earlier, [count - 1 for count in games]), skills(later, games)

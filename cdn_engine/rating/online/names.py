"""The names that a `Rater` knows, and line-ups put in the order in which kernels read them."""

import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

Name = str | int
"""A player's name or whole-number id. The number 7 and the text "7" are one player."""

Team = Name | Iterable[Name]
"""The names of a team's players, or the name of a player who is alone."""

Duel = tuple[Sequence[tuple[Any, ...]], Sequence[int], str, str]
"""`LineUp.given`, `LineUp.order` and the two keys."""

_PLAIN_NAMES = (str, int)
_NOT_LISTS = (str, dict, set, frozenset)


class LineUp(NamedTuple):
    """Teams in order of name, and how to get back to the order in which they were given."""

    given: Sequence[tuple[Any, ...]]  # the teams as they were given
    order: Sequence[int]  # for each team in order of name, its place in `given`
    participant_start: list[int]
    keys: list[str]  # for each participant


class Names:
    """Players by code. Spellings that differ in spacing, Unicode form or (unless
    `case_sensitive`) case are one player, who is shown as first spelled. `aliases` leads from
    the key of a name that a store has merged away to the key of the name that it has kept."""

    def __init__(
        self, names: Iterable[Name], case_sensitive: bool, aliases: dict[str, str]
    ) -> None:
        self.case_sensitive, self.aliases = case_sensitive, aliases
        self.names: list[Name] = []
        self.codes: dict[str, int] = {}
        self._keys: dict[Name, str] = {}  # of `names`, to spare most calls the cleaning
        for name in names:
            self.add(name)
        if len(self.codes) < len(self.names):
            raise ValueError("Two of the players have the same name.")

    def key(self, name: Name) -> str:
        """Equal for names that mean the same player, and what players are sorted by."""
        if (isinstance(name, str) or type(name) is int) and (known := self._keys.get(name)):
            return known
        key = str(_shown(name))
        if not self.case_sensitive:
            key = unicodedata.normalize("NFC", key.casefold())
        return self.aliases.get(key, key)

    def add(self, name: Name) -> None:
        """Give the next code to a player who has none."""
        key, shown = self.key(name), _shown(name)
        self.codes[key], self._keys[shown] = len(self.names), key
        self.names.append(shown)

    def line_up(self, teams: Iterable[Team]) -> LineUp:
        """Check the teams of one game, and sort them."""
        if duel := self.known_duel(teams):
            return LineUp(duel[0], duel[1], [0, 1, 2], [duel[2], duel[3]])
        # A set has no order for ranks or chances to follow.
        if isinstance(teams, _NOT_LISTS) or not hasattr(teams, "__iter__"):
            raise TypeError(f"The teams are {teams!r}; give a list such as [['ann'], ['bob']].")
        given = [(team,) if isinstance(team, str) else _members(team) for team in teams]
        if len(given) < 2 or not all(given):
            raise ValueError("A game needs two teams or more, each with at least one player.")
        sorted_teams = [sorted(map(self.key, team)) for team in given]
        order = sorted(range(len(given)), key=sorted_teams.__getitem__)
        keys: list[str] = []
        participant_start = [0]
        for team in order:
            keys += sorted_teams[team]
            participant_start.append(len(keys))
        if len(set(keys)) < len(keys):
            self.refuse_repeats([name for team in given for name in team])
        return LineUp(given, order, participant_start, keys)

    def known_duel(self, teams: Any) -> Duel | None:
        """A short way for the commonest game: two players, named as they were at first."""
        if type(teams) is not list or len(teams) != 2:
            return None
        one, other = teams
        if type(one) is list is type(other) and len(one) == len(other) == 1:
            one, other = one[0], other[0]
        if type(one) in _PLAIN_NAMES and type(other) in _PLAIN_NAMES:
            first, second = self._keys.get(one), self._keys.get(other)
            if first and second and first < second:
                return ((one,), (other,)), (0, 1), first, second
            if first and second and second < first:
                return ((one,), (other,)), (1, 0), second, first
        return None

    def refuse_repeats(self, names: Sequence[Name]) -> None:
        seen = set()
        for name in names:
            if self.key(name) in seen:
                raise ValueError(f"{name!r} is named twice; name each player once.")
            seen.add(self.key(name))


def is_id(name: object) -> bool:
    return isinstance(name, int | Integral) and not isinstance(name, bool)


def _members(team: Any) -> tuple[Name, ...]:
    if hasattr(team, "__iter__"):
        return tuple(team)
    if not is_id(team):
        raise TypeError(f"A team is {team!r}; give a name, a whole number, or a list of those.")
    return (team,)


def _shown(name: Name) -> Name:
    if isinstance(name, str):
        return clean(name, "A player's name")
    if not is_id(name):
        raise TypeError(f"A player's name is {name!r}; give it as text, or as a whole number.")
    return int(name)


def clean(name: str, what: str) -> str:
    """A name in composed form, trimmed, with single spaces inside."""
    if not isinstance(name, str):
        raise TypeError(f"{what} is {name!r}; give it as text.")
    cleaned = " ".join(unicodedata.normalize("NFC", name).split())
    if not cleaned:
        raise ValueError(f"{what} is empty; give some text.")
    return cleaned

"""The names that a `Rater` knows, and line-ups put in the order in which kernels read them."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

Team = str | Iterable[str]
"""The names of a team's players, or the name of a player who is alone."""

_NOT_LISTS = (str, dict, set, frozenset)


class LineUp(NamedTuple):
    """Teams in order of name, and how to get back to the order in which they were given."""

    given: list[tuple[str, ...]]  # the teams as they were given
    order: list[int]  # for each team in order of name, its place in `given`
    participant_start: list[int]
    keys: list[str]  # for each participant


class Names:
    """Players by code. Spellings that differ in spacing, Unicode form or (unless
    `case_sensitive`) case are one player, who is shown as first spelled. `aliases` leads from
    the key of a name that a store has merged away to the key of the name that it has kept."""

    def __init__(self, names: Iterable[str], case_sensitive: bool, aliases: dict[str, str]) -> None:
        self.case_sensitive, self.aliases = case_sensitive, aliases
        self.names: list[str] = []
        self.codes: dict[str, int] = {}
        self._keys: dict[str, str] = {}  # of `names`, to spare most calls the cleaning
        for name in names:
            self.add(name)
        if len(self.codes) < len(self.names):
            raise ValueError("Two of the players have the same name.")

    def key(self, name: str) -> str:
        """Equal for names that mean the same player, and what players are sorted by."""
        if isinstance(name, str) and (known := self._keys.get(name)):
            return known
        key = clean(name, "A player's name")
        if not self.case_sensitive:
            key = unicodedata.normalize("NFC", key.casefold())
        return self.aliases.get(key, key)

    def add(self, name: str) -> None:
        """Give the next code to a player who has none."""
        key, shown = self.key(name), clean(name, "A player's name")
        self.codes[key], self._keys[shown] = len(self.names), key
        self.names.append(shown)

    def line_up(self, teams: Iterable[Team]) -> LineUp:
        """Check the teams of one game, and sort them."""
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

    def refuse_repeats(self, names: Sequence[str]) -> None:
        seen = set()
        for name in names:
            if self.key(name) in seen:
                raise ValueError(f"{name!r} is named twice; name each player once.")
            seen.add(self.key(name))


def _members(team: Iterable[str]) -> tuple[str, ...]:
    if not hasattr(team, "__iter__"):
        raise TypeError(f"A team is {team!r}; give a name as text, or a list of names.")
    return tuple(team)


def clean(name: str, what: str) -> str:
    """A name in composed form, trimmed, with single spaces inside."""
    if not isinstance(name, str):
        raise TypeError(f"{what} is {name!r}; give it as text.")
    cleaned = " ".join(unicodedata.normalize("NFC", name).split())
    if not cleaned:
        raise ValueError(f"{what} is empty; give some text.")
    return cleaned

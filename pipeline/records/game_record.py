"""One game as a record of its own, which is how it is posted and how a page shows it."""

import json
from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple, Self

from .time_keys import UNDATED, from_time


class GameRecord(NamedTuple):
    """A game that has been checked. Lists have an entry for each team, and dicts are by player.
    From `teams` on, the fields are the arguments of `Rater.observe`."""

    game_id: str
    pool: str
    teams: list[list[str]]
    ranks: list[int]
    scores: list[float] | None
    player_scores: dict[str, float]
    lower_is_better: bool
    played_at: datetime | None  # UTC
    mode: str | None
    variant: str | None
    home: list[bool]
    weights: dict[str, float]  # those below 1
    dnf: list[str]
    context: dict[str, dict[str, str | float]]  # by column

    @property
    def players(self) -> list[str]:
        return [name for team in self.teams for name in team]

    @property
    def time_key(self) -> int:
        return UNDATED if self.played_at is None else from_time(self.played_at)

    def arguments(self) -> dict[str, Any]:
        """Give the arguments with which a `Rater` observes the game."""
        return dict(zip(self._fields[2:], self[2:], strict=True))

    def place_of(self, team: int) -> int:
        return 1 + sum(rank < self.ranks[team] for rank in self.ranks)

    def content(self, key: Callable[[str], str]) -> tuple[Any, ...]:
        """Give what is equal for two records of one result, whatever the order of their teams and
        the spelling of their players, whom `key` tells apart."""

        def player(name: str, is_alone: bool, team_score: float | None) -> tuple[Any, ...]:
            score = self.player_scores.get(name, team_score if is_alone else None)
            context = {column: by[name] for column, by in self.context.items() if name in by}
            return key(name), score, self.weights.get(name, 1.0), name in self.dnf, context

        places, teams = sorted(set(self.ranks)), []
        scores: Sequence[float | None] = self.scores or [None for _ in self.teams]
        for names, rank, score, home in zip(self.teams, self.ranks, scores, self.home, strict=True):
            players = [player(name, len(names) == 1, score) for name in sorted(names, key=key)]
            teams.append((players, places.index(rank), score, home))
        teams.sort(key=lambda team: team[0][0][0])
        return teams, self.lower_is_better, self.played_at, self.mode, self.variant

    def to_json(self) -> str:
        time = self.played_at and self.played_at.isoformat()
        return json.dumps(self._asdict() | {"played_at": time}, separators=(",", ":"))

    @classmethod
    def from_json(cls, text: str) -> Self:
        fields = json.loads(text)
        time = fields["played_at"] and datetime.fromisoformat(fields["played_at"])
        return cls(**fields | {"played_at": time})

"""What a job did."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

_CHANGES = {
    "added": "new",
    "corrected": "corrected",
    "withdrawn": "removed",
    "voided": "struck out",
    "restored": "restored",
}


class Move(NamedTuple):
    """A player's rating before and after, in the leaderboard's points."""

    model: str
    player: str
    before: float
    after: float


class GameChange(NamedTuple):
    """A game that a dry run would change. `change` names one of the summary's counts."""

    change: str
    game_id: str
    played_at: datetime | None
    result: str


@dataclass
class Summary:
    """The counts of one job. `run_id` is None if it stored nothing. The store's games have grown
    by `added` and `restored`, and shrunk by `withdrawn` and `voided`."""

    run_id: int | None = None
    games: int = 0  # that count now
    added: int = 0
    corrected: int = 0
    withdrawn: int = 0
    rejected: int = 0  # records, which are neither games nor fixtures
    rated: int = 0  # by any one model, replays included
    partitions: int = 0
    replayed_from: str | None = None  # the first partition in which history changed
    moves: list[Move] = field(default_factory=list)  # the largest, if it did or in a dry run
    inputs: dict[str, str] = field(default_factory=dict)  # each source's fingerprint
    timings: dict[str, float] = field(default_factory=dict)
    voided: int = 0
    restored: int = 0
    moved: int = 0  # players, of whom `moves` lists some
    dry_run: bool = False
    changes: list[GameChange] = field(default_factory=list)  # the first of each kind, in a dry run
    unreadable: list[str] = field(default_factory=list)  # the files that were left out
    fixtures: int = 0  # that are to come now

    def lines(self) -> list[str]:
        """Put the summary in words."""
        games = count(self.games, "game")
        games += f" and {count(self.fixtures, 'fixture')}" * bool(self.fixtures)
        if self.run_id is None and not self.dry_run:
            return [f"Nothing new. The store holds {games}."]
        counts = [f"{n:,} {word}" for name, word in _CHANGES.items() if (n := getattr(self, name))]
        counts += [f"{self.rejected:,} set aside (see the table `rejects`)"] * bool(self.rejected)
        changes = ", ".join(counts)
        if self.dry_run:
            moved = f"{count(self.moved, 'rating')} would move{', most:' if self.moves else '.'}"
            head = f"{changes or 'No game would change'}. The store would hold {games}."
            lines = [head, *self._listed_games(), moved]
        else:
            rated = f"Rated {count(self.rated, 'game')} in {count(self.partitions, 'partition')}"
            lines = [f"{rated}{': ' * bool(changes)}{changes}. The store holds {games}."]
            if self.replayed_from is not None:
                moved = "Moved most:" if self.moves else "No rating moved."
                start = self.replayed_from
                start = "the undated games" if start.startswith("undated") else start
                lines.append(f"History changed, and was replayed from {start}. {moved}")
        for _, player, before, after in self.moves:
            lines.append(
                f"  {player}: {before:.0f} to {after:.0f} ({round(after) - round(before):+})"
            )
        return lines + ["This was a dry run: nothing was stored."] * self.dry_run

    def _listed_games(self) -> list[str]:
        lines = []
        for name, word in _CHANGES.items():
            listed = [game for game in self.changes if game.change == name]
            lines += [f"  {word}: {game.game_id}  {game.result}" for game in listed]
            if more := getattr(self, name) - len(listed):
                lines.append(f"  {word}: {more:,} more")
        return lines


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)

"""What a run did."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Move(NamedTuple):
    """A change in a skill's mean that a replay brought about."""

    model: str
    player: str
    before: float
    after: float


@dataclass
class Summary:
    """The counts of one run. `run_id` is None if there was nothing to do."""

    run_id: int | None = None
    games: int = 0  # that count now
    added: int = 0
    corrected: int = 0
    withdrawn: int = 0
    rejected: int = 0
    rated: int = 0  # by any one model, replays included
    partitions: int = 0
    replayed_from: str | None = None  # the first partition in which history changed
    moves: list[Move] = field(default_factory=list)
    inputs: dict[str, str] = field(default_factory=dict)  # each source's fingerprint
    timings: dict[str, float] = field(default_factory=dict)

    def lines(self) -> list[str]:
        """The summary in words."""
        holds = f"The store holds {count(self.games, 'game')}."
        if self.run_id is None:
            return [f"Nothing new. {holds}"]
        counts = {
            "new": self.added,
            "corrected": self.corrected,
            "edited out of their file": self.withdrawn,
            "set aside (see the table `rejects`)": self.rejected,
        }
        changes = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
        rated = f"Rated {count(self.rated, 'game')} in {count(self.partitions, 'partition')}"
        lines = [f"{rated}: {changes}. {holds}" if changes else f"{rated}. {holds}"]
        if self.replayed_from is not None:
            moved = "Moved most:" if self.moves else "No skill moved."
            lines.append(f"History changed, and was replayed from {self.replayed_from}. {moved}")
            lines += [
                f"  {move.player}: {move.before:.3f} to {move.after:.3f} ({move.model})"
                for move in self.moves
            ]
        return lines


def count(number: int, thing: str) -> str:
    return f"{number:,} {thing}" + "s" * (number != 1)

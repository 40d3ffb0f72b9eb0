"""What an evaluation was given, and what it found."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

from cdn_engine.rating.registry import DEFAULT_MODEL

from ..rating.pool_models import Choice

REFERENCE = DEFAULT_MODEL
NEWCOMER_GAMES = 10  # a player is a newcomer until they have played this many

Slice = Literal["all", "newcomers", "mode", "all pools"]


class Candidate(NamedTuple):
    """A model with the parameters that it is compared with."""

    model: str
    revision: int
    in_store: bool
    training: str | None  # a fingerprint of all that went into a fit made for an evaluation
    choice: Choice


class Comparison(NamedTuple):
    """The models that are replayed over the first `games` games of one pool."""

    pool: str
    games: int
    fingerprint: str  # of those games
    edits: str  # a fingerprint of the merges and starting skills
    cut_off: int | None  # the time key from which games are scored
    unscored: int  # how many games come before it
    leader: str | None  # of the leaderboard
    candidates: tuple[Candidate, ...]

    @property
    def scored(self) -> int:
        return self.games - self.unscored


class ModelScore(NamedTuple):
    """One model on one slice of the games. A difference is its figure minus that of the reference,
    and the 95% interval reaches one margin to either side."""

    pool: str | None
    slice: Slice
    mode: str | None
    model: str
    games: int
    pairs: int
    decided_pairs: int
    log_loss: float | None
    pair_error: float | None
    brier: float | None
    calibration_win: float
    calibration_draw: float
    calibration_loss: float
    log_loss_difference: float | None = None
    log_loss_margin: float | None = None
    pair_error_difference: float | None = None
    pair_error_margin: float | None = None
    brier_difference: float | None = None
    brier_margin: float | None = None

    @property
    def calibration_error(self) -> float:
        return (self.calibration_win + self.calibration_draw + self.calibration_loss) / 3

    @property
    def interval(self) -> tuple[float, float] | None:
        """Of the difference in log loss."""
        difference, margin = self.log_loss_difference, self.log_loss_margin
        if difference is None or margin is None:
            return None
        return difference - margin, difference + margin

    @property
    def beyond_noise(self) -> bool:
        return self.interval is not None and not self.interval[0] <= 0 <= self.interval[1]


@dataclass(frozen=True)
class Evaluation:
    """`id` is 0 until it is stored."""

    id: int
    evaluated_at: datetime
    version: str
    seed: int
    run_id: int
    comparisons: tuple[Comparison, ...]
    model_scores: tuple[ModelScore, ...]

    @property
    def games(self) -> int:
        return sum(comparison.games for comparison in self.comparisons)

    @property
    def fingerprint(self) -> str:
        inputs = sorted((c.pool, c.fingerprint, c.edits) for c in self.comparisons)
        return hashlib.sha256(ascii(inputs).encode()).hexdigest()

    def table(self, pool: str | None, slice: Slice = "all") -> list[ModelScore]:
        """List the models on one slice of a pool, best first."""
        return self._tables.get((pool, slice), [])

    def overall(self) -> list[ModelScore]:
        """List the models on all scored games, best first."""
        if len(self.comparisons) == 1:
            return self.table(self.comparisons[0].pool)
        return self.table(None, "all pools")

    @cached_property
    def _tables(self) -> dict[tuple[str | None, Slice], list[ModelScore]]:
        tables: dict[tuple[str | None, Slice], list[ModelScore]] = {}
        for model_score in best_first(self.model_scores):
            tables.setdefault((model_score.pool, model_score.slice), []).append(model_score)
        return tables


def best_first(model_scores: Iterable[ModelScore]) -> list[ModelScore]:
    """Sort scores with the most played mode first, and within a mode by log loss."""
    return sorted(model_scores, key=lambda s: (-s.games, s.mode or "", s.log_loss or 0.0, s.model))

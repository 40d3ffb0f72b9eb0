"""How good forecasts were: sums over pairs of teams, which add up across games and groups."""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inlined, kernel
from .forecast import pair_chances
from .games import Flags, Floats, Games, Ints
from .unranked import are_unranked, unranked_place

OUTCOMES = ("win", "draw", "loss")
BINS = 10  # of equal width, from a chance of 0 to a chance of 1

# A team is scored against at most twice this many others, so the work grows with the teams and
# not as their square. Every pair is visited in a game of up to 2 * MAX_STRIDES + 1 teams.
MAX_STRIDES = 128
_LEAST_CHANCE = 1e-15


class Scores(NamedTuple):
    """Sums with one entry for each group along the first axis. Ratios are NaN where empty.

    Calibration is counted from the side of the team that comes first in its game, which is first
    by name (`team_a` in `pair_predictions`) and so has nothing to do with the result.

    In a game of more than 257 teams, an evenly spread sample of pairs, chosen by position and
    weighted up, stands for them all.

    Two losers who were not ranked have no result against each other, and make no pair.
    """

    games: Ints
    pairs: Ints
    decided: Floats  # pairs with different results
    errors: Floats  # decided pairs whose better team had the smaller chance; a half if equal
    log_loss_sum: Floats  # over decided pairs, of the better team's chance given no draw
    brier_sum: Floats  # over all pairs, of the squared misses of win, draw and loss
    bin_pairs: Floats  # [group, outcome, bin]: pairs whose chance of the outcome is in the bin
    bin_forecast: Floats  # the sum of those chances
    bin_observed: Floats  # how many of those pairs had the outcome

    @classmethod
    def zeros(cls, groups: int) -> "Scores":
        """The scores of no games."""
        counts, sums = np.zeros((2, groups), np.int64), np.zeros((4, groups))
        bins = np.zeros((3, groups, len(OUTCOMES), BINS))
        return cls._make([*counts, *sums, *bins])

    def plus(self, other: "Scores") -> "Scores":
        """The scores of both sets of games, group by group."""
        return Scores._make(np.add(a, b) for a, b in zip(self, other, strict=True))

    def total(self) -> "Scores":
        """All groups as one."""
        return Scores._make(np.sum(field, axis=0, keepdims=True) for field in self)

    @property
    def pair_error(self) -> Floats:
        """The share of decided pairs that were called wrongly, in percent."""
        return 100.0 * _ratio(self.errors, self.decided)

    @property
    def log_loss(self) -> Floats:
        return _ratio(self.log_loss_sum, self.decided)

    @property
    def brier(self) -> Floats:
        """From 0 (certain and right) to 2 (certain and wrong)."""
        return _ratio(self.brier_sum, self.pairs)

    @property
    def calibration_by_outcome(self) -> Floats:
        """[group, outcome]: the gap between chance and frequency, averaged over pairs by bin."""
        gaps = np.abs(self.bin_forecast - self.bin_observed).sum(axis=2)
        return _ratio(gaps, self.pairs[:, np.newaxis])

    @property
    def calibration_error(self) -> Floats:
        """The mean of the calibration errors of win, draw and loss."""
        return np.asarray(self.calibration_by_outcome.mean(axis=1))


def score(
    games: Games,
    forecast: Floats,
    group: Ints,
    groups: int,
    among: Flags | None = None,
    start: Scores | None = None,
) -> Scores:
    """Score each game's forecast into its `group`, from 0 to `groups - 1`, or -1 to skip it.
    With `among`, a flag for each team, score only the pairs that have such a team. Sums
    are added to those of `start`, in place, so that scoring in pieces gives the same bits."""
    if len(group) != games.size or len(forecast) != len(games.rank):
        raise ValueError("Give one group for each game and one forecast row for each team.")
    if group.max(initial=-1) >= groups:
        raise ValueError(f"A game is in group {group.max()}, but there are {groups} groups.")
    scores = start or Scores.zeros(groups)
    group = np.ascontiguousarray(group, np.int64)
    among = np.ones(len(games.rank), np.bool_) if among is None else among
    _add_games(games, forecast, group, among, scores)
    return scores


def _ratio(sums: Floats, counts: Floats | Ints) -> Floats:
    return np.asarray(sums / np.where(counts > 0, counts, np.nan))


@kernel
def _add_games(games: Games, forecast: Floats, group: Ints, among: Flags, scores: Scores) -> None:
    """With the teams in a ring, each pair lies one stride apart, of at most half the ring."""
    team_start, rank = games.team_start, games.rank
    for game in range(len(group)):
        into = group[game]
        if into < 0:
            continue
        first = team_start[game]
        teams = team_start[game + 1] - first
        pairs = teams * (teams - 1) // 2
        scores.games[into] += 1
        last, left_out = unranked_place(games, game), 0.0
        sampled = teams // 2 > MAX_STRIDES
        weight = pairs / (teams * MAX_STRIDES) if sampled else 1.0
        for step in range(min(teams // 2, MAX_STRIDES)):
            stride = 1 + (2 * step + 1) * (teams // 2) // (2 * MAX_STRIDES) if sampled else 1 + step
            # Opposite teams would be met from both sides.
            starts = stride if 2 * stride == teams and not sampled else teams
            for i in range(starts):
                j = i + stride if i + stride < teams else i + stride - teams
                a, b = first + min(i, j), first + max(i, j)
                if not (among[a] or among[b]) or are_unranked(games, last, a, b):
                    left_out += weight
                else:
                    _add_pair(scores, into, weight, forecast, rank, a, b)
        scores.pairs[into] += pairs - round(left_out)


@inlined
def _add_pair(
    scores: Scores, into: int, weight: float, forecast: Floats, rank: Ints, a: int, b: int
) -> None:
    win, draw, loss = pair_chances(forecast, a, b)
    _add_outcome(scores, into, weight, 0, win, rank[a] < rank[b])
    _add_outcome(scores, into, weight, 1, draw, rank[a] == rank[b])
    _add_outcome(scores, into, weight, 2, loss, rank[a] > rank[b])
    if rank[a] != rank[b]:
        right, wrong = (win, loss) if rank[a] < rank[b] else (loss, win)
        given_no_draw = right / (right + wrong) if right != wrong else 0.5
        scores.decided[into] += weight
        scores.errors[into] += weight * ((right < wrong) + 0.5 * (right == wrong))
        scores.log_loss_sum[into] -= weight * math.log(max(given_no_draw, _LEAST_CHANCE))


@inlined
def _add_outcome(
    scores: Scores, into: int, weight: float, outcome: int, chance: float, happened: bool
) -> None:
    # Written so that a NaN lands in the first bin, and not outside the array.
    slot = min(int(chance * BINS), BINS - 1) if 0.0 < chance < 2.0 else 0
    scores.brier_sum[into] += weight * (chance - happened) ** 2
    scores.bin_pairs[into, outcome, slot] += weight
    scores.bin_forecast[into, outcome, slot] += weight * chance
    scores.bin_observed[into, outcome, slot] += weight * happened

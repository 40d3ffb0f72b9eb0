"""Games as flat arrays with offsets: what every rating kernel reads."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_NO_INTS, _NO_FLOATS, _NO_FLAGS = np.empty(0, np.int64), np.empty(0), np.empty(0, np.bool_)
NO_CONTEXT = np.empty((0, 0))


class Games(NamedTuple):
    """Games of one pool, in the order in which they are rated.

    Game `g` has the teams `team_start[g]:team_start[g + 1]`, and team `t` has the participants
    `participant_start[t]:participant_start[t + 1]`; both start at 0. A participant is one player in
    one game. A game has two teams or more, and no player twice. Players within a team, and teams by
    their first player, are in order of name, never of result. Codes of players, modes, variants
    and labels are arbitrary: no result may depend on them. Arrays are contiguous and writable, so
    that numba compiles one signature.
    """

    team_start: Ints
    day: Floats  # per game: days since 1970, NaN if undated
    mode: Ints  # per game: a code; 0 is "no mode"
    variant: Ints  # per game: a code; 0 is "no variant"
    participant_start: Ints
    home: Flags  # per team
    rank: Ints  # per team, a result: lower is better, equal is a tie, gaps mean nothing
    team_score: Floats  # per team, a result: higher is better; NaN for all teams or for none
    player: Ints  # per participant: a code
    score: Floats  # per participant, a result: higher is better, NaN if unknown
    weight: Floats  # per participant, a result: share of the game played, 0 to 1
    dnf: Flags  # per participant, a result
    context: Floats = NO_CONTEXT  # a row for each participant; see `context`

    @property
    def size(self) -> int:
        """The number of games."""
        return len(self.day)

    def between(self, start: int, stop: int) -> "Games":
        """The games `start` to `stop - 1`, sharing memory with these."""
        team_start = self.team_start[start : stop + 1]
        participant_start = self.participant_start[team_start[0] : team_start[-1] + 1]
        games = slice(start, stop)
        teams = slice(team_start[0], team_start[-1])
        participants = slice(participant_start[0], participant_start[-1])
        return Games(
            team_start=team_start - team_start[0],
            day=self.day[games],
            mode=self.mode[games],
            variant=self.variant[games],
            participant_start=participant_start - participant_start[0],
            home=self.home[teams],
            rank=self.rank[teams],
            team_score=self.team_score[teams],
            player=self.player[participants],
            score=self.score[participants],
            weight=self.weight[participants],
            dnf=self.dnf[participants],
            context=self.context[participants],
        )

    def reordered(self, order: Ints) -> "Games":
        """The games with these indices, in that order."""
        team_start, teams = _gathered(self.team_start, order)
        participant_start, participants = _gathered(self.participant_start, teams)
        of_games = (column[order] for column in (self.day, self.mode, self.variant))
        of_teams = (column[teams] for column in (self.home, self.rank, self.team_score))
        own = (column[participants] if len(column) else column for column in self[8:])
        return Games._make([team_start, *of_games, participant_start, *of_teams, *own])

    def with_columns(self, columns: Sequence[int]) -> "Games":
        """These games with some columns of their context, in that order; -1 is an empty one."""
        if list(columns) == list(range(self.context.shape[1] // 2)):
            return self
        context = no_values(len(self.player), len(columns)) if columns else NO_CONTEXT
        for new, old in enumerate(columns):
            if old >= 0:
                context[:, 2 * new : 2 * new + 2] = self.context[:, 2 * old : 2 * old + 2]
        return self._replace(context=context)

    @property
    def labels(self) -> int:
        """One more than the highest code of a label."""
        return int(self.context[:, ::2].max(initial=0)) + 1

    def latest(self, participants: int) -> "Games":
        """The last games that have about so many participants, and at least one game. Their players
        are numbered from 0, so that a state for them is small."""
        before = self.participant_start[self.team_start]
        start = min(int(np.searchsorted(before, before[-1] - participants)), self.size - 1)
        games = self.between(start, self.size)
        return games._replace(player=np.unique(games.player, return_inverse=True)[1])


def no_values(participants: int, columns: int) -> Floats:
    """Return a `Games.context` in which every value is missing."""
    return np.tile((0.0, np.nan), (participants, columns))


def _gathered(start: Ints, order: Ints) -> tuple[Ints, Ints]:
    """Take runs in another order. Return their new starts, and the old index of each member."""
    sizes = np.diff(start)[order]
    new = np.concatenate([[0], np.cumsum(sizes)])
    return new, np.arange(new[-1]) + np.repeat(start[order] - new[:-1], sizes)


def unplayed_games(
    team_start: Ints,
    day: Floats,
    mode: Ints,
    variant: Ints,
    participant_start: Ints,
    home: Flags,
    player: Ints,
    context: Floats = NO_CONTEXT,
) -> Games:
    """Make games that have no results, and so can only be forecast."""
    known = team_start, day, mode, variant, participant_start, home
    return Games(*known, _NO_INTS, _NO_FLOATS, player, _NO_FLOATS, _NO_FLOATS, _NO_FLAGS, context)


def solo_games(players: Ints, home: bool) -> Games:
    """Make an undated game with no mode for each player, who is its only team."""
    count = len(players)
    starts, none = np.arange(count + 1), np.zeros(count, np.int64)
    day, at_home = np.full(count, np.nan), np.full(count, home)
    return unplayed_games(starts, day, none, none, starts, at_home, np.ascontiguousarray(players))

"""Finds the split of players into teams whose most lopsided pair of teams is the most even.

A pair's edge is the gap between its chances of a win and of a loss. The model is only asked for
forecasts, so whatever it knows of team size, mode or idleness counts.
"""

from collections.abc import Callable

import numpy as np

from ...compiling import kernel
from ..forecast import MEAN, pair_chances
from ..games import Flags, Floats, Ints
from .splits import Parties, list_splits

Forecaster = Callable[[Ints, Ints, int], Floats]
"""Given the players, `participant_start` and the teams to a game: a row for each team."""

MAX_PLAYERS = 2000
_EXACT_PARTICIPANTS = 2_400_000  # covers any split of 12 players, and 20 players in two teams
_SEARCH_PARTICIPANTS = 12_000_000  # a bound on work and not on time, so that results repeat
_PARTICIPANTS_A_STEP = 5000  # the fixed cost of evening one pair of teams
_LEAST_ROUNDS = 12
_ALL_MOVES_UP_TO = 10  # parties in a pair of teams
_MOVES = 512
_EVEN_ENOUGH = 1e-6


def most_even_split(forecaster: Forecaster, parties: Parties, teams: int) -> Ints:
    """Each player's team: the best split of all where they are few, or else the best found."""
    splits, complete = list_splits(parties, teams, _EXACT_PARTICIPANTS // len(parties.party_of))
    if not complete:
        return _search(forecaster, parties, teams, splits[0].copy())[parties.party_of]
    team_of = splits[:, parties.party_of]
    rows = _forecast(forecaster, np.arange(team_of.shape[1]), team_of, teams)
    return np.asarray(team_of[np.argmin(_worst_edges(rows, teams))])


def _search(forecaster: Forecaster, parties: Parties, teams: int, split: Ints) -> Ints:
    """Even out pairs of teams in rounds: the strongest with the weakest, then pairs at random.
    When rounds stop helping, shake one pair, to leave the local optimum."""
    rng = np.random.default_rng(0)
    players = np.arange(len(parties.party_of))
    best, least, stale, work, rounds = split.copy(), np.inf, 0, 0, 0
    while least > _EVEN_ENOUGH and (work < _SEARCH_PARTICIPANTS or rounds < _LEAST_ROUNDS):
        rows = _forecast(forecaster, players, split[np.newaxis, parties.party_of], teams)
        edge = _worst_edges(rows, teams)[0]
        stale += 1
        if edge < least:
            best, least, stale = split.copy(), edge, 0
        order = rng.permutation(teams) if rounds % 2 else np.argsort(rows[:, MEAN], kind="stable")
        for n in range(teams // 2):
            shake = n == 0 and stale % 8 == 7
            pair = order[n], order[-1 - n]
            work += _PARTICIPANTS_A_STEP + _even_out(forecaster, parties, split, pair, rng, shake)
        rounds += 1
    return best


def _even_out(
    forecaster: Forecaster,
    parties: Parties,
    split: Ints,
    pair: tuple[int, int],
    rng: np.random.Generator,
    shake: bool,
) -> int:
    """Share out the parties of two teams anew, in `split`. Return the participants tried."""
    in_pair = (split == pair[0]) | (split == pair[1])
    members = np.flatnonzero(in_pair)
    sides = _allowed_sides(parties, members, split[members] == pair[1], rng)
    players = np.flatnonzero(in_pair[parties.party_of])
    team_of = sides[:, np.searchsorted(members, parties.party_of[players])].astype(np.int64)
    edges = _worst_edges(_forecast(forecaster, players, team_of, 2), 2)
    chosen = rng.integers(len(sides)) if shake else np.argmin(edges)
    split[members] = np.where(sides[chosen], pair[1], pair[0])
    return int(team_of.size)


def _allowed_sides(parties: Parties, members: Ints, now: Flags, rng: np.random.Generator) -> Flags:
    """[option, member]: ways to share out two teams within the rules, the present one first."""
    count = len(members)
    if count <= _ALL_MOVES_UP_TO:
        moves = (np.arange(1 << count)[:, np.newaxis] >> np.arange(count)) & 1 == 1
    else:
        moves = np.zeros((_MOVES, count), np.bool_)
        for most in (_MOVES, _MOVES, _MOVES // 2, _MOVES // 2, _MOVES // 4, _MOVES // 8):
            moves[np.arange(1, most), rng.integers(count, size=most - 1)] = True
    sides = moves ^ now
    sizes = parties.size[members]
    sides = sides[np.abs(2 * (sides @ sizes) - sizes.sum()) <= 1]
    a, b = np.nonzero(np.triu(parties.clash[np.ix_(members, members)]))
    return np.asarray(sides[(sides[:, a] != sides[:, b]).all(axis=1)])


def _forecast(forecaster: Forecaster, players: Ints, team_of: Ints, teams: int) -> Floats:
    """Forecast each row of `team_of`, which gives the team of each of `players`, as a game."""
    participants = players[np.argsort(team_of, axis=1, kind="stable")].ravel()
    team_codes = team_of + teams * np.arange(len(team_of))[:, np.newaxis]
    participant_start = np.concatenate([[0], np.cumsum(np.bincount(team_codes.ravel()))])
    return forecaster(participants, participant_start, teams)


@kernel
def _worst_edges(rows: Floats, teams: int) -> Floats:
    edges = np.zeros(len(rows) // teams)
    for game in range(len(edges)):
        for a in range(game * teams, (game + 1) * teams):
            for b in range(a + 1, (game + 1) * teams):
                chances = pair_chances(rows, a, b)
                edges[game] = max(edges[game], abs(chances.win - chances.loss))
    return edges

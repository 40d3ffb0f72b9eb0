"""The ways to split players into teams whose sizes differ by at most one, under rules."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ...compiling import kernel, step
from ..games import Flags, Ints

_MAX_STEPS = 20_000_000


class Parties(NamedTuple):
    """Players who must stay together, as parties; anyone else is a party of one."""

    party_of: Ints  # per player
    size: Ints  # per party
    clash: Flags  # [party, party]: they must be in different teams


def form_parties(
    players: int, together: Sequence[Sequence[int]], apart: Sequence[Sequence[int]]
) -> Parties:
    """Parties are numbered with the hardest to place first, so that dead ends are met early."""
    leader = np.arange(players)
    for group in filter(None, together):
        joined = np.isin(leader, leader[list(group)])
        leader[joined] = leader[joined].min()
    _, party_of, size = np.unique(leader, return_inverse=True, return_counts=True)
    clash = np.zeros((len(size), len(size)), np.bool_)
    for group in apart:
        for a, b in combinations(party_of[list(group)], 2):
            clash[a, b] = clash[b, a] = True
    if clash.diagonal().any():
        raise ValueError("Two players are to be both together and apart; drop one of the rules.")
    order = np.lexsort((-clash.sum(axis=0), -size))
    clash = np.ascontiguousarray(clash[np.ix_(order, order)])
    return Parties(np.argsort(order)[party_of], size[order], clash)


def list_splits(parties: Parties, teams: int, limit: int) -> tuple[Ints, bool]:
    """[split, party]: each party's team in up to `limit` splits; and whether those are all."""
    small, larger = divmod(len(parties.party_of), teams)
    places = small + (np.arange(teams) < larger)
    splits = np.empty((limit, len(parties.size)), np.int64)
    found, complete = _backtrack(parties, places, splits)
    if not found:
        sizes = f"{small} or {small + 1}" if larger else str(small)
        verdict = "meets" if complete else "was found that meets"
        raise ValueError(
            f"No split into {teams} teams of {sizes} {verdict} the rules; "
            "drop a rule, or change the number of teams."
        )
    return splits[:found], complete


@kernel
def _backtrack(parties: Parties, places: Ints, splits: Ints) -> tuple[int, bool]:
    free, team_of = places.copy(), np.full(len(parties.size), -1)
    found = party = 0
    for _ in range(_MAX_STEPS):
        if team_of[party] >= 0:
            free[team_of[party]] += parties.size[party]
        team = team_of[party] + 1
        while team < len(places) and not _may_join(parties, places, free, team_of, party, team):
            team += 1
        if team == len(places):
            team_of[party] = -1
            party -= 1
            if party < 0:
                return found, True
            continue
        team_of[party] = team
        free[team] -= parties.size[party]
        if party + 1 < len(team_of):
            party += 1
        elif found == len(splits):
            break
        else:
            for each in range(len(team_of)):
                splits[found, each] = team_of[each]
            found += 1
    return found, False


@step
def _may_join(
    parties: Parties, places: Ints, free: Ints, team_of: Ints, party: int, team: int
) -> bool:
    if free[team] < parties.size[party]:
        return False
    # Empty teams of one size are alike, so only the first of them is tried.
    if team and free[team] == places[team] == places[team - 1] == free[team - 1]:
        return False
    clashes = False
    for other in range(party):
        clashes |= parties.clash[party, other] and team_of[other] == team
    return not clashes

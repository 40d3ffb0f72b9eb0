"""Seconds that peers take to rate the same games. Only the loop is timed: the games are in the form
that each peer wants before the clock starts, and nothing is forecast, read or stored."""

import gc
import math
import time
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numba
import numpy as np
import trueskill
from elo_mmr_py import Contest, rate_latest
from openskill.models import PlackettLuce

from cdn_engine.rating.games import Floats, Games
from pipeline.jobs.load_games import Loaded

Game = tuple[list[list[int]], list[int]]


def openskill_loop(loaded: Loaded) -> float:
    model = PlackettLuce()
    return _loop(loaded, model.rating, model.rate)


def trueskill_loop(loaded: Loaded) -> float:
    model = trueskill.TrueSkill()
    return _loop(loaded, model.create_rating, model.rate)


def elo_mmr_loop(loaded: Loaded) -> float:
    """Elo-MMR, which is written in Rust, knows no teams: each player gets their team's place."""
    contests = []
    for teams, ranks in _as_lists(loaded.games):
        seats = sorted((rank, p) for team, rank in zip(teams, ranks, strict=True) for p in team)
        places = [rank for rank, _ in seats]
        first = {rank: places.index(rank) for rank in places}
        standings = [(str(p), first[r], first[r] + places.count(r) - 1) for r, p in seats]
        contests.append(Contest(standings=standings))
    start = time.perf_counter()
    rate_latest(contests, system="mmr-fast")
    return time.perf_counter() - start


def bare_elo(loaded: Loaded) -> float:
    """About the least that any compiled rating loop over these arrays can cost."""
    ratings = np.zeros(len(loaded.players))
    start = time.perf_counter()
    _elo(loaded.games, ratings)
    return time.perf_counter() - start


SLOW_PEERS = {"trueskill": trueskill_loop, "elo-mmr-py": elo_mmr_loop}


def _loop(loaded: Loaded, newcomer: Callable[[], Any], rate: Callable[..., Any]) -> float:
    games, ratings = _as_lists(loaded.games), [newcomer() for _ in loaded.players]
    gc.freeze()  # or the collector would go through millions of our lists on the peer's time
    start = time.perf_counter()
    for teams, ranks in games:
        rated = rate([[ratings[player] for player in team] for team in teams], ranks=ranks)
        for team, new in zip(teams, rated, strict=True):
            for player, rating in zip(team, new, strict=True):
                ratings[player] = rating
    took = time.perf_counter() - start
    gc.unfreeze()
    return took


def _as_lists(games: Games) -> list[Game]:
    players, ranks = games.player.tolist(), games.rank.tolist()
    teams = [players[start:stop] for start, stop in pairwise(games.participant_start.tolist())]
    return [(teams[a:b], ranks[a:b]) for a, b in pairwise(games.team_start.tolist())]


@numba.njit
def _elo(games: Games, ratings: Floats) -> None:
    """Each team plays the next one in its game."""
    participant_start, player, rank = games.participant_start, games.player, games.rank
    for game in range(len(games.day)):
        for team in range(games.team_start[game], games.team_start[game + 1] - 1):
            gap = 0.0
            for seat in range(participant_start[team], participant_start[team + 2]):
                gap += ratings[player[seat]] * (1 if seat < participant_start[team + 1] else -1)
            result = 0.5 + 0.5 * np.sign(rank[team + 1] - rank[team])
            step = 0.1 * (result - 1 / (1 + math.exp(-gap)))
            for seat in range(participant_start[team], participant_start[team + 2]):
                ratings[player[seat]] += step * (1 if seat < participant_start[team + 1] else -1)

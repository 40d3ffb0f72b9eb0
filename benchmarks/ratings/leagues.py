"""Simulated leagues whose true skills are known. A performance is a skill plus noise of sd 1."""

from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from cdn_engine.rating.games import Floats, Ints

_START = datetime(2024, 1, 1)
_DAYS = 365


class Design(NamedTuple):
    players: int = 40
    games: int = 3000
    team_size: int = 1
    gap: float = 0.0  # between the average skills of two divisions
    across: float = 1.0  # the share of the pairings across divisions that are played
    drift: float = 0.0  # sd of the change in a skill over the whole league
    late: float = 0.0  # the share of the players who join along the way


DESIGNS = {
    "one pool": Design(),
    "two divisions": Design(gap=1.5, across=0.02),
    "drifting skills": Design(drift=1.0),
    "late joiners": Design(players=60, late=0.6),
    "doubles": Design(team_size=2),
}


class League(NamedTuple):
    table: pl.DataFrame  # in the long layout; player n is called `name_of(n)`
    line_ups: Ints  # [game, team, player], with the winners first
    skills: Floats  # at the end
    division: Ints


def name_of(player: int) -> str:
    return f"p{player:03}"


def simulate(design: Design, seed: int) -> League:
    random, players = np.random.default_rng(seed), design.players
    division = np.arange(players) % 2
    skills = random.normal(design.gap * (division - 0.5))
    joins = np.zeros(players)
    late = round(design.late * players)
    joins[players - late :] = random.uniform(0, 0.95 * design.games, late)
    line_ups: list[Ints] = []
    while len(line_ups) < design.games:
        teams = random.choice(np.flatnonzero(joins <= len(line_ups)), (2, design.team_size), False)
        if np.ptp(division[teams]) and random.random() >= design.across:
            continue
        skills = random.normal(skills, design.drift / np.sqrt(design.games))
        line_ups.append(teams[np.argsort(-random.normal(skills[teams]).mean(axis=1))])
    return League(_table(np.array(line_ups)), np.array(line_ups), skills, division)


def _table(line_ups: Ints) -> pl.DataFrame:
    game, team, _ = np.indices(line_ups.shape).reshape(3, -1)
    step = timedelta(_DAYS) / len(line_ups)
    return pl.DataFrame(
        {
            "game_id": game,
            "played_at": [_START + number * step for number in game.tolist()],
            "player": [name_of(player) for player in line_ups.flat],
            "team": [name_of(player) for player in line_ups.min(axis=2)[game, team]],
            "rank": team + 1,
        }
    )
